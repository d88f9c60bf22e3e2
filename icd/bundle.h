// The driver's JavaScript, and V8's bytecode for it.
#pragma once
#include <v8.h>

#include <string>

namespace scoria {

// Compiles `folder`/driver.js, from its code cache where that fits. Empty on failure.
v8::MaybeLocal<v8::Script> CompileBundle(v8::Local<v8::Context> context, const std::string &folder);

// Compiles every function of the bundle, and saves the bytecode beside it.
bool WriteCodeCache(v8::Local<v8::Context> context, const std::string &folder);

}  // namespace scoria
