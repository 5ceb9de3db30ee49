#include "loader/load.h"

#include <atomic>

#include "base/two_threads.h"
#include "loader/shred/row_shredder.h"

namespace xpart {
namespace {

InputReport shred(const LoadJob& job, WriteTransaction& transaction, const LoadStart& start, BatchSink sink,
                  const InputProgress& progress) {
  const auto read_into = [&](auto shredder) {
    InputReport report = job.read(shredder, progress);
    shredder.finish();
    return report;
  };
  if (&transaction.layout() == &rows_layout())
    return read_into(RowShredder(transaction.summary(), start, std::move(sink)));
  return read_into(PageShredder(transaction.summary(), start, std::move(sink), job.is_wanted));
}

InputReport load_on_this_thread(WriteTransaction& transaction, DocumentWriter& writer, const LoadJob& job) {
  const auto append = [&writer](NodeBatch& batch) { writer.append(batch); };
  return shred(job, transaction, writer.start(), append, [&job](std::uint64_t read, std::uint64_t total) {
    if (job.progress) job.progress(read, total);
  });
}

// The summary belongs to the parsing thread until it has been joined.
InputReport load_on_two_threads(WriteTransaction& transaction, DocumentWriter& writer, const LoadJob& job) {
  Channel<NodeBatch> channel;
  InputReport report;
  std::atomic<std::uint64_t> bytes_read = 0;
  std::atomic<std::uint64_t> bytes_total = 0;
  const auto parse = [&] {
    const auto send = [&](NodeBatch& batch) {
      // Whichever thread is ahead compresses the pages. One that also feeds this one is behind.
      for (RawPage& page : batch.pages) {
        if (job.feed || channel.is_backed_up()) page.packed = pack_page(page);
      }
      channel.send(batch);
    };
    report = shred(job, transaction, writer.start(), send, [&](std::uint64_t read, std::uint64_t total) {
      bytes_read = read;
      bytes_total = total;
      channel.throw_if_cancelled();
    });
  };
  const auto store = [&](NodeBatch* batch) {
    if (batch != nullptr) writer.append(*batch);
    transaction.store().check_interrupt();
    if (job.progress) job.progress(bytes_read, bytes_total);
  };
  if (!channel.run(parse, store, job.feed)) return load_on_this_thread(transaction, writer, job);
  return report;
}

}  // namespace

LoadResult load(WriteTransaction& transaction, const LoadJob& job) {
  DocumentWriter writer(transaction, job.ids);
  InputReport report = (job.use_thread ? load_on_two_threads : load_on_this_thread)(transaction, writer, job);
  return {writer.finish(), std::move(report)};
}

}  // namespace xpart
