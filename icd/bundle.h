// The driver's JavaScript, and V8's bytecode for it.
#pragma once
#include <pthread.h>
#include <v8.h>

#include <memory>
#include <string>

namespace scoria {

class MappedFile;

class Bundle {
 public:
  // Starts to read the code cache in `folder` on another thread, while Node starts on this one.
  Bundle(v8::Isolate *isolate, const std::string &folder);
  ~Bundle();

  // Call it once. It compiles the text where the cache does not fit. Empty on failure.
  v8::MaybeLocal<v8::Script> Compile(v8::Local<v8::Context> context);

 private:
  void FinishReading();

  std::string folder_;
  std::unique_ptr<MappedFile> cache_;
  std::unique_ptr<v8::ScriptCompiler::ConsumeCodeCacheTask> task_;
  pthread_t reader_{};
  bool reading_ = false;
};

// Compiles every function of the bundle, and saves the bytecode beside it.
bool WriteCodeCache(v8::Local<v8::Context> context, const std::string &folder);

}  // namespace scoria
