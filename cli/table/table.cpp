#include "table/table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "log.hpp"
#include "text.hpp"

namespace cli {
namespace {

constexpr std::size_t kMaxCellBytes = std::size_t{1} << 16U;
constexpr std::size_t kMaxRowBytes = std::size_t{1} << 20U;
constexpr std::size_t kMaxRows = 20'000'000;
constexpr std::size_t kMaxCells = 400'000'000;

/// Walks through the text one cell at a time.
class Scanner {
 public:
  Scanner(std::string_view text, char separator, const std::string& source)
      : rest_(text), separator_(separator), source_(source) {}

  bool done() const { return rest_.empty(); }
  std::size_t left() const { return rest_.size(); }
  std::size_t row_number() const { return row_number_; }

  /// Valid until the next call.
  std::string_view cell() {
    const auto is_ink = [](char c) { return c > '"' && c <= '~'; };
    if (!done() && is_ink(rest_.front())) {  // The usual cell.
      const std::string_view cell = bare();
      if (cell.size() > kMaxCellBytes) fail("a cell is over the limit of 64 KiB");
      return cell.empty() || is_ink(cell.back()) ? cell : trim(cell);
    }
    while (take_prefix(rest_, " ")) {
    }
    const std::string_view cell = take_prefix(rest_, "\"") ? quoted() : bare();
    if (cell.size() > kMaxCellBytes) fail("a cell is over the limit of 64 KiB");
    return trim(cell);
  }

  /// Steps over what follows a cell, and says whether the row goes on.
  bool next_cell() {
    if (!done() && rest_.front() == separator_) {
      rest_.remove_prefix(1);
      return true;
    }
    // Two carriage returns come from a file that has had its line ends converted twice.
    if (!take_prefix(rest_, "\r\r\n") && !take_prefix(rest_, "\r\n") && !done())
      rest_.remove_prefix(1);
    ++row_number_;
    return false;
  }

  [[noreturn]] void fail(std::string_view problem) const {
    throw InputError(fmt::format("{}: row {}: {}", source_, row_number_, problem));
  }

 private:
  std::string_view bare() {
    const std::size_t most = std::min(rest_.size(), kMaxCellBytes + 1);
    std::size_t size = 0;
    while (size < most && rest_[size] != separator_ && rest_[size] != '\n' && rest_[size] != '\r')
      ++size;
    const std::string_view cell = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return cell;
  }

  std::string_view quoted() {
    buffer_.clear();
    for (;;) {
      if (done() || buffer_.size() > kMaxCellBytes) {
        fail("a quote opens a cell and is not closed within the limit of 64 KiB");
      }
      if (take_prefix(rest_, "\"\"")) {
        buffer_ += '"';
      } else if (take_prefix(rest_, "\"")) {
        break;
      } else if (take_prefix(rest_, "\r\n") || take_prefix(rest_, "\r")) {
        buffer_ += '\n';
      } else {
        buffer_ += rest_.front();
        rest_.remove_prefix(1);
      }
    }
    const std::string_view after = bare();
    if (trim(after).empty()) return buffer_;
    // `"Plan" for May` is plain text. If the quotes span cells or rows, one of them is a stray.
    if (buffer_.find_first_of({separator_, '\n'}) != std::string::npos) {
      fail("text follows a closing quote; remove the stray quote, or double it");
    }
    buffer_ = '"' + buffer_ + '"' + std::string(after);
    return buffer_;
  }

  std::string_view rest_;
  char separator_;
  const std::string& source_;
  std::size_t row_number_ = 1;
  std::string buffer_;
};

}  // namespace

Table::Table(std::string_view text, char separator, const std::string& source,
             std::size_t max_rows) {
  if (max_rows == SIZE_MAX) {
    cells_.reserve(text.size());
    ends_.reserve(static_cast<std::size_t>(std::count(text.begin(), text.end(), separator)) / 4 *
                  5);
  }
  for (Scanner scanner(text, separator, source); !scanner.done() && rows() < max_rows;) {
    if (scanner.row_number() > kMaxRows)
      scanner.fail("the file is over the limit of 20 million rows");
    if (ends_.size() > kMaxCells) scanner.fail("the file is over the limit of 400 million cells");
    const std::size_t filled = cells_.size();
    const std::size_t left = scanner.left();
    rows_.back().number = static_cast<std::uint32_t>(scanner.row_number());
    do {
      cells_ += scanner.cell();
      ends_.push_back(static_cast<std::uint32_t>(cells_.size()));
      if (left - scanner.left() > kMaxRowBytes) scanner.fail("the row is over the limit of 1 MiB");
    } while (scanner.next_cell());
    if (cells_.size() == filled) {
      ends_.resize(rows_.back().first_cell + 1);
    } else {
      rows_.push_back({static_cast<std::uint32_t>(ends_.size() - 1), 0});
    }
  }
}

void Table::add_cell(std::string_view text) {
  if (ends_.size() > kMaxCells || cells_.size() + text.size() > UINT32_MAX)
    throw InputError(
        "together the rows are over the limit of 400 million cells or 4 GiB; split them by "
        "product");
  cells_ += text;
  ends_.push_back(static_cast<std::uint32_t>(cells_.size()));
}

void Table::end_row(std::size_t number) {
  rows_.back().number = static_cast<std::uint32_t>(number);
  rows_.push_back({static_cast<std::uint32_t>(ends_.size() - 1), 0});
}

std::string column_letters(std::size_t column) {
  std::string letters;
  for (std::size_t rest = column + 1; rest > 0; rest = (rest - 1) / 26) {
    letters.insert(letters.begin(), static_cast<char>('A' + (rest - 1) % 26));
  }
  return letters;
}

}  // namespace cli
