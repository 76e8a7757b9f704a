#include "log.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <ostream>

namespace cli {
namespace {

constexpr std::size_t kNamedSubjects = 3;
constexpr std::size_t kMostErrors = 20;

}  // namespace

void Log::note(const std::string& text) {
  notes_.push_back(text);
  *stream_ << "note: " << text << '\n';
}

void Log::warn(std::string_view warning, const std::string& subject) {
  auto found = std::find_if(pending_.begin(), pending_.end(),
                            [&](const Pending& pending) { return pending.warning == warning; });
  if (found == pending_.end()) found = pending_.insert(found, {std::string(warning), {}, 0});
  if (subject.empty() || ++found->count > kNamedSubjects) return;
  found->subjects.push_back(subject);
}

void Log::absorb(const Log& other) {
  for (const Pending& pending : other.pending_) {
    warn(pending.warning);
    for (const std::string& subject : pending.subjects) warn(pending.warning, subject);
    for (Pending& own : pending_)
      own.count += own.warning == pending.warning ? pending.count - pending.subjects.size() : 0;
  }
  for (const std::string& text : other.errors_) error(text);
}

void Log::flush_warnings() {
  for (const Pending& pending : pending_) {
    std::string subjects = fmt::format("{}", fmt::join(pending.subjects, ", "));
    if (pending.count > kNamedSubjects)
      subjects += fmt::format(" and {} more", pending.count - kNamedSubjects);
    warnings_.push_back(subjects + (pending.count > 0 ? ": " : "") + pending.warning);
    *stream_ << "warning: " << warnings_.back() << '\n';
  }
  pending_.clear();
}

void Log::error(const std::string& text, std::string_view remedy) {
  if (!remedy.empty()) remedy_ = remedy;
  if (std::find(errors_.begin(), errors_.end(), text) == errors_.end()) errors_.push_back(text);
  if (errors_.size() < kMostErrors) return;
  errors_.push_back(fmt::format("stopped after {} errors", kMostErrors));
  throw_if_errors();
}

void Log::throw_if_errors() {
  if (errors_.empty()) return;
  if (!remedy_.empty()) errors_.push_back(remedy_);
  throw InputError(fmt::format("{}", fmt::join(errors_, "\n")));
}

}  // namespace cli
