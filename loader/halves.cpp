#include "loader/halves.h"

#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <future>

#include "loader/parse/document_reader.h"
#include "loader/repair/markup.h"
#include "loader/sources/decoder.h"

namespace xpart {
namespace {

constexpr std::uint64_t kLeastBytesToHalve = 1 << 20;
// The second thread has first to find the seam.
constexpr double kShareOfFirstHalf = 0.58;

struct Seam {
  std::uint64_t offset = 0;
  std::size_t depth = 0;
  std::string start_tags;
  std::string end_tags;
};

// The start tags of the open elements, as they are written.
class OpenTags {
 public:
  std::size_t depth() const { return starts_.size(); }
  void push(std::string_view tag) {
    starts_.push_back(tags_.size());
    tags_ += tag;
  }
  void pop() {
    tags_.erase(starts_.back());
    starts_.pop_back();
  }

  Seam seam_at(std::uint64_t offset) const {
    Seam seam{offset, depth(), tags_};
    Markup tag;
    for (std::size_t level = depth(); level-- > 0;) {
      tag.scan(std::string_view(tags_).substr(starts_[level]));
      seam.end_tags.append("</").append(tag.name).append(">");
    }
    return seam;
  }

 private:
  std::string tags_;
  std::vector<std::size_t> starts_;
};

// Before the first start tag from `least` on. It checks next to nothing, since the parsers will.
std::optional<Seam> find_seam(const std::string& path, std::uint64_t least, Meter& meter) {
  using Kind = Markup::Kind;
  FileStream file(path, &meter);
  PeekStream bytes(file);
  std::string_view text = bytes.peek_chunk();
  std::uint64_t offset = text.starts_with(kByteOrderMark) ? kByteOrderMark.size() : 0;
  text.remove_prefix(offset);
  if (!text.starts_with('<') || declared_encoding(text) != "UTF-8") return std::nullopt;
  bytes.skip(offset);
  OpenTags open;
  for (Markup markup; !text.empty();) {
    markup.scan(text);
    if (markup.kind == Kind::kUnfinished) {
      const std::size_t seen = text.size();
      text = bytes.peek_chunk(seen + 1);
      if (text.size() == seen) break;
      continue;
    }
    if (markup.opens_element() && offset >= least && open.depth() > 0) return open.seam_at(offset);
    if (markup.kind == Kind::kDoctype || markup.kind == Kind::kBroken || markup.kind == Kind::kBareLess)
      break;
    if (markup.kind == Kind::kStartTag) open.push(text.substr(0, markup.size));
    if (markup.kind == Kind::kEndTag && open.depth() <= 1) break;
    if (markup.kind == Kind::kEndTag) open.pop();
    bytes.skip(markup.size);
    offset += markup.size;
    text = bytes.peek_chunk();
  }
  return std::nullopt;
}

// There is no seam, or the other half has failed.
struct Declined : std::exception {};

using AwaitSeam = std::function<const Seam&()>;

class FirstHalf final : public ByteStream {
 public:
  FirstHalf(ByteStream& file, std::uint64_t least, AwaitSeam await_seam)
      : file_(file), end_(least), await_seam_(std::move(await_seam)) {}

  std::size_t read(char* buffer, std::size_t size) override {
    if (offset_ == end_ && !end_tags_) {
      const Seam& seam = await_seam_();
      end_ = seam.offset;
      end_tags_.emplace(seam.end_tags);
    }
    if (offset_ == end_) return end_tags_->read(buffer, size);
    const std::size_t count = file_.read(buffer, std::min<std::uint64_t>(size, end_ - offset_));
    if (count == 0) throw Declined();
    offset_ += count;
    return count;
  }

 private:
  ByteStream& file_;
  std::uint64_t offset_ = 0;
  std::uint64_t end_;
  AwaitSeam await_seam_;
  std::optional<MemoryStream> end_tags_;
};

class SecondHalf final : public ByteStream {
 public:
  SecondHalf(ByteStream& file, const Seam& seam) : file_(file), start_tags_(seam.start_tags) {
    if (file.seek(static_cast<std::int64_t>(seam.offset), SEEK_SET) < 0) throw Declined();
  }

  std::size_t read(char* buffer, std::size_t size) override {
    const std::size_t count = start_tags_.read(buffer, size);
    return count > 0 ? count : file_.read(buffer, size);
  }

 private:
  ByteStream& file_;
  MemoryStream start_tags_;
};

void parse_half(ByteStream& half, const std::string& path, XmlHandler& handler, Meter& meter) {
  PeekStream bytes(half);
  InputReport report;
  DocumentReader().read({.bytes = bytes, .files = {.document = path}}, {}, handler, meter, report);
  if (!report.warnings.empty()) throw Declined();
}

class HalvesReader {
 public:
  HalvesReader(const std::string& path, std::uint64_t size, const InputProgress& progress)
      : path_(path),
        size_(size),
        least_(static_cast<std::uint64_t>(static_cast<double>(size) * kShareOfFirstHalf)),
        progress_(progress) {}
  HalvesReader(const HalvesReader&) = delete;
  HalvesReader& operator=(const HalvesReader&) = delete;
  ~HalvesReader() {
    is_stopping_ = true;
    if (second_.valid()) second_.wait();
  }

  std::size_t read(XmlHandler& first, XmlHandler& second) {
    std::future<Seam> found = seam_promise_.get_future();
    second_ = std::async(std::launch::async, [&] { read_second(second); });
    const InputProgress report = [this](std::uint64_t read, std::uint64_t) { report_progress(read); };
    Meter meter(report, 0);
    FileStream file(path_, &meter, 0, size_);
    Seam seam;
    FirstHalf half(file, least_, [&]() -> const Seam& { return seam = await(found, meter); });
    parse_half(half, path_, first, meter);
    await(second_, meter);
    return seam.depth;
  }

 private:
  void report_progress(std::uint64_t of_first) {
    if (has_failed_) throw Declined();
    progress_(std::min(of_first + read_of_second_, size_), size_);
  }

  template <class Result>
  static Result await(std::future<Result>& future, Meter& meter) {
    while (future.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready) meter.advance(0);
    return future.get();
  }

  void read_second(XmlHandler& handler) {
    const InputProgress report = [this](std::uint64_t read, std::uint64_t) {
      if (is_stopping_) throw Declined();
      read_of_second_ = read;
    };
    try {
      Meter meter(report, 0);
      const std::optional<Seam> seam = find_seam(path_, least_, meter);
      if (!seam) throw Declined();
      seam_promise_.set_value(*seam);
      FileStream file(path_, &meter, 0, size_);
      SecondHalf half(file, *seam);
      parse_half(half, path_, handler, meter);
    } catch (...) {
      has_failed_ = true;
      throw;
    }
  }

  const std::string& path_;
  const std::uint64_t size_;
  const std::uint64_t least_;  // of the seam
  const InputProgress& progress_;
  std::atomic<std::uint64_t> read_of_second_ = 0;
  std::atomic<bool> is_stopping_ = false;
  std::atomic<bool> has_failed_ = false;
  std::promise<Seam> seam_promise_;
  std::future<void> second_;
};

}  // namespace

bool is_worth_halving(const std::string& source, const InputOptions& options) {
  std::error_code failure;
  const std::uint64_t size = std::filesystem::file_size(source, failure);
  return !failure && size >= kLeastBytesToHalve && source != kStandardInput && options == InputOptions();
}

std::optional<std::size_t> read_in_halves(const std::string& path, XmlHandler& first, XmlHandler& second,
                                          const InputProgress& progress) {
  try {
    return HalvesReader(path, std::filesystem::file_size(path), progress).read(first, second);
  } catch (const Declined&) {
    return std::nullopt;
  } catch (const BadInput&) {
    return std::nullopt;  // its place is not that in the file
  } catch (const std::system_error&) {
    return std::nullopt;  // no thread can be had, or the file has gone
  }
}

}  // namespace xpart
