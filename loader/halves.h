// Parses a large file on two threads, as two documents:
//
//   <r><s k="1"><a/> | <b/></s></r>      <r><s k="1"><a/></s></r>   and   <r><s k="1"><b/></s></r>
#pragma once

#include "loader/input.h"

namespace xpart {

// Whether it is a large file, to be read with no option.
bool is_worth_halving(const std::string& source, const InputOptions& options);

// Gives how many elements the halves share; the second goes on with a start tag. Gives nothing unless the
// file is plain UTF-8 with no DOCTYPE, and has no fault and nothing to warn of. The handlers may then have
// seen anything, and read_sources() must read it anew. `second` runs on another thread.
std::optional<std::size_t> read_in_halves(const std::string& path, XmlHandler& first, XmlHandler& second,
                                          const InputProgress& progress);

}  // namespace xpart
