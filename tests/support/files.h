// Places and scratch files for tests.
#pragma once

#include <string>

namespace xpart::test {

std::string build_dir();
std::string source_dir();
std::string read_file(const std::string& path);

// A new folder, removed with all that it holds.
class TempDir {
 public:
  TempDir();
  ~TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;

  const std::string& path() const { return path_; }
  std::string path(const std::string& name) const { return path_ + "/" + name; }
  // Makes the folders that `name` needs, and returns the file's path.
  std::string write(const std::string& name, const std::string& content) const;

 private:
  std::string path_;
};

}  // namespace xpart::test
