-- Joins XML with an ordinary table: who has which book, and what is each shelf worth?
-- From the top of the checkout:  sqlite3 -cmd '.load build/libxpart' < examples/report.sql
.bail on
.mode list
SELECT xml_load('examples/library.xml') || ' document loaded';

CREATE VIRTUAL TABLE books USING xml_table('//book',
  id PATH '@id', title, price REAL DEFAULT 0, shelf PATH '../@name');

CREATE TABLE loans(book TEXT, due TEXT);
INSERT INTO loans VALUES ('b2', '2031-03-01'), ('b4', '2031-02-14');

SELECT title, due FROM loans JOIN books ON books.id = loans.book ORDER BY due;
SELECT shelf, count(*), sum(price) FROM books GROUP BY shelf;
