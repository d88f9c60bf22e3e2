#include "bundle.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdio>

#include "stacks.h"
#include "threads.h"

namespace scoria {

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
  std::unique_ptr<Compiler::CachedData> AsCache() const {
    return std::make_unique<Compiler::CachedData>(static_cast<uint8_t *>(pages_), size_);
  }

 private:
  void *pages_ = nullptr;
  size_t size_ = 0;
};

static v8::MaybeLocal<v8::Script> CompileText(
    v8::Local<v8::Context> context, const std::string &folder, Compiler::CompileOptions options,
    std::unique_ptr<Compiler::CachedData> cache = {},
    std::unique_ptr<Compiler::ConsumeCodeCacheTask> task = {}) {
  v8::Isolate *isolate = context->GetIsolate();
  auto file = std::make_unique<MappedFile>(folder + "/driver.js");
  if (!file->length()) return {};
  auto text = v8::String::NewExternalOneByte(isolate, file.release()).ToLocalChecked();
  auto name = v8::String::NewFromUtf8Literal(isolate, "driver.js");
  Compiler::Source source(text, v8::ScriptOrigin(isolate, name), cache.release(), task.release());
  return Compiler::Compile(context, &source, options);
}

Bundle::Bundle(v8::Isolate *isolate, const std::string &folder)
    : folder_(folder), cache_(std::make_unique<MappedFile>(folder + "/driver.cache")) {
  if (!cache_->length()) return;
  task_.reset(Compiler::StartConsumingCodeCache(isolate, cache_->AsCache()));
  auto read = [](void *task) { static_cast<Compiler::ConsumeCodeCacheTask *>(task)->Run(); };
  reading_ = task_ && StartThread(&reader_, "scoria-v8", kDriverStack, read, task_.get());
  if (!reading_) task_.reset();
}

Bundle::~Bundle() { FinishReading(); }

void Bundle::FinishReading() {
  if (reading_) pthread_join(reader_, nullptr);
  reading_ = false;
}

v8::MaybeLocal<v8::Script> Bundle::Compile(v8::Local<v8::Context> context) {
  FinishReading();
  if (!cache_->length()) return CompileText(context, folder_, Compiler::kNoCompileOptions);
  return CompileText(context, folder_, Compiler::kConsumeCodeCache, cache_->AsCache(),
                     std::move(task_));
}

bool WriteCodeCache(v8::Local<v8::Context> context, const std::string &folder) {
  v8::Local<v8::Script> script;
  if (!CompileText(context, folder, Compiler::kEagerCompile).ToLocal(&script)) return false;
  std::unique_ptr<Compiler::CachedData> cache(
      Compiler::CreateCodeCache(script->GetUnboundScript()));
  FILE *file = fopen((folder + "/driver.cache").c_str(), "wb");
  if (!file) return false;
  bool written = fwrite(cache->data, cache->length, 1, file) == 1;
  return fclose(file) == 0 && written;
}

}  // namespace scoria
