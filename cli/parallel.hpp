#pragma once

#include <cstddef>
#include <functional>
#include <iosfwd>
#include <string>

// Work on several threads, with results that do not depend on their number.
namespace cli {

/// For all later work. 0 is one for each core that the command may use.
void use_threads(std::size_t count);

/// Calls `work(0)` to `work(count − 1)`, each once. If some throw, the first of them in that order
/// is thrown on. Inside such a call it uses no further threads.
void in_parallel(std::size_t count, const std::function<void(std::size_t)>& work);

/// Has `append(text, i)` put each of the items from `first` up to `last` into text, and writes them
/// in order. Only a few megabytes are held at a time.
void write_in_order(std::ostream& out, std::size_t first, std::size_t last,
                    const std::function<void(std::string&, std::size_t)>& append);

}  // namespace cli
