// Turns the catalogue into JSON for a web page: the books in one language, with their authors.
// In this folder:  npm install && node catalogue.js ../../build/libxpart de
const path = require('node:path');
const Database = require('better-sqlite3');

const [extension, language] = process.argv.slice(2);
const db = new Database(':memory:');
db.loadExtension(extension);

db.prepare('SELECT xml_load(?)').get(path.join(__dirname, '..', 'library.xml'));
db.exec(`CREATE VIRTUAL TABLE books USING xml_table('//book',
  lang PATH '@lang', title, year INTEGER, authors JSON PATH 'author')`);

for (const book of db.prepare('SELECT title, year, authors FROM books WHERE lang = ?').iterate(language)) {
  console.log(JSON.stringify({ ...book, authors: JSON.parse(book.authors) }));
}
db.close();
