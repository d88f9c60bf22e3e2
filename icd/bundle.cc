#include "bundle.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdio>
#include <memory>

namespace scoria {
namespace {

using Compiler = v8::ScriptCompiler;

// V8 reads the bundle's text only where it has no bytecode, so most pages are never touched.
class MappedFile : public v8::String::ExternalOneByteStringResource {
 public:
  explicit MappedFile(const std::string &path) {
    int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (file < 0) return;
    off_t size = lseek(file, 0, SEEK_END);
    pages_ = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file, 0);
    if (pages_ != MAP_FAILED) size_ = size;
    close(file);
  }
  ~MappedFile() override {
    if (size_) munmap(pages_, size_);
  }
  const char *data() const override { return static_cast<char *>(pages_); }
  size_t length() const override { return size_; }

 private:
  void *pages_ = nullptr;
  size_t size_ = 0;
};

v8::MaybeLocal<v8::Script> Compile(v8::Local<v8::Context> context, const std::string &folder,
                                   Compiler::CompileOptions options, Compiler::CachedData *cache) {
  v8::Isolate *isolate = context->GetIsolate();
  std::string path = folder + "/driver.js";
  auto file = std::make_unique<MappedFile>(path);
  if (!file->length()) return {};
  auto text = v8::String::NewExternalOneByte(isolate, file.release()).ToLocalChecked();
  auto name = v8::String::NewFromUtf8(isolate, path.c_str()).ToLocalChecked();
  Compiler::Source source(text, v8::ScriptOrigin(isolate, name), cache);
  return Compiler::Compile(context, &source, options);
}

}  // namespace

v8::MaybeLocal<v8::Script> CompileBundle(v8::Local<v8::Context> context,
                                         const std::string &folder) {
  MappedFile cache(folder + "/driver.cache");
  if (!cache.length()) return Compile(context, folder, Compiler::kNoCompileOptions, nullptr);
  auto *bytes = reinterpret_cast<const uint8_t *>(cache.data());
  return Compile(context, folder, Compiler::kConsumeCodeCache,
                 new Compiler::CachedData(bytes, cache.length()));
}

bool WriteCodeCache(v8::Local<v8::Context> context, const std::string &folder) {
  v8::Local<v8::Script> script;
  if (!Compile(context, folder, Compiler::kEagerCompile, nullptr).ToLocal(&script)) return false;
  std::unique_ptr<Compiler::CachedData> cache(
      Compiler::CreateCodeCache(script->GetUnboundScript()));
  FILE *file = fopen((folder + "/driver.cache").c_str(), "wb");
  if (!file) return false;
  bool written = fwrite(cache->data, cache->length, 1, file) == 1;
  return fclose(file) == 0 && written;
}

}  // namespace scoria
