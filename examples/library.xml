<?xml version="1.0" encoding="UTF-8"?>
<!-- A small catalogue to try xpart on. The prices and the stock are made up. -->
<library>
  <shelf name="fiction">
    <book id="b1" lang="en">
      <title>Pride and Prejudice</title>
      <author>Jane Austen</author>
      <year>1813</year>
      <price>7.50</price>
      <available>true</available>
    </book>
    <book id="b2" lang="fr">
      <title>Les Misérables</title>
      <author>Victor Hugo</author>
      <year>1862</year>
      <price>14.25</price>
      <available>false</available>
    </book>
    <book id="b3" lang="de">
      <title>Kinder- und Hausmärchen</title>
      <author>Jacob Grimm</author>
      <author>Wilhelm Grimm</author>
      <year>1812</year>
      <price>9.00</price>
      <available>true</available>
    </book>
  </shelf>
  <shelf name="science">
    <book id="b4" lang="en">
      <title>On the Origin of Species</title>
      <author>Charles Darwin</author>
      <year>1859</year>
      <price>12.00</price>
      <available>true</available>
    </book>
    <book id="b5" lang="en">
      <title>Principia Mathematica</title>
      <author>Alfred North Whitehead</author>
      <author>Bertrand Russell</author>
      <year>1910</year>
      <note>Three volumes, for the <em>reading room</em> only.</note>
    </book>
  </shelf>
</library>
