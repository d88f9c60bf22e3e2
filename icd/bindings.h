#pragma once
#include <node_api.h>

namespace scoria {

// Fills `exports` with what src/abi/native.ts declares.
napi_value RegisterBindings(napi_env env, napi_value exports);

}  // namespace scoria
