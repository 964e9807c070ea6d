#pragma once
#include <napi.h>
#include <uv.h>

#include <cerrno>
#include <cstdint>
#include <span>
#include <string>

namespace js {

using Arguments = const Napi::CallbackInfo&;

inline int integer(Napi::Value value) { return value.As<Napi::Number>().Int32Value(); }

template <typename T = uint8_t>
std::span<T> view(Napi::Value value) {
  auto array = value.As<Napi::TypedArrayOf<T>>();
  return {array.Data(), array.ElementLength()};
}

/// An error in the manner of Node's own: `code` holds the name of the errno.
inline Napi::Error systemError(Napi::Env env, int number) {
  char code[64], text[128];
  uv_err_name_r(-number, code, sizeof code);
  uv_strerror_r(-number, text, sizeof text);
  auto error = Napi::Error::New(env, std::string(text) + " (" + code + ")");
  error.Set("code", std::string(code));
  return error;
}

inline bool wouldBlock() { return errno == EAGAIN || errno == EINTR; }

/// The result of a system call: undefined if it would have blocked, and a throw if it failed.
inline Napi::Value unlessBlocked(Napi::Env env, long result) {
  if (result >= 0) return Napi::Number::New(env, result);
  if (wouldBlock()) return env.Undefined();
  throw systemError(env, errno);
}

inline Napi::Value checked(Napi::Env env, long result) {
  if (result < 0) throw systemError(env, errno);
  return Napi::Number::New(env, result);
}

}  // namespace js
