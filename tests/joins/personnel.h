// The running example of Kha et al.
#pragma once

constexpr const char* kPersonnelDtd =
    "<!ELEMENT personnel (company, business, person+)> <!ELEMENT person (name, email?, person*)>"
    "<!ELEMENT name (family, given)>";
