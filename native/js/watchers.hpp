// Descriptors and timers on Node's event loop.
#pragma once
#include <memory>
#include <utility>

#include "support.hpp"

namespace js {

inline uv_loop_t* loopOf(Napi::Env env) {
  uv_loop_t* loop = nullptr;
  napi_get_uv_event_loop(env, &loop);
  return loop;
}

/// libuv needs a handle until the next turn of the loop.
template <typename Handle>
void dispose(Handle* handle) {
  uv_close(reinterpret_cast<uv_handle_t*>(handle),
           [](uv_handle_t* closed) { delete reinterpret_cast<Handle*>(closed); });
}

/// An object that calls a JS function from the event loop.
template <typename Self>
class Caller : public Napi::ObjectWrap<Self> {
 public:
  Caller(Arguments args, Napi::Value function)
      : Napi::ObjectWrap<Self>(args),
        callback(Napi::Persistent(function.As<Napi::Function>())),
        context(args.Env(), "nsmd") {}

 protected:
  /// What the callback throws becomes an uncaught exception, as with any of Node's own.
  void notify(int value) {
    Napi::Env env = this->Env();
    Napi::HandleScope scope(env);
    napi_value argument = Napi::Number::New(env, value), result;
    if (napi_make_callback(env, context, this->Value(), callback.Value(), 1, &argument, &result) &&
        napi_get_and_clear_last_exception(env, &result) == napi_ok) {
      napi_fatal_exception(env, result);
    }
  }

 private:
  Napi::FunctionReference callback;
  Napi::AsyncContext context;
};

/// A uv_poll handle that keeps its JS object alive until it is closed. `Self::ready` takes events.
template <typename Self>
class Polled : public Caller<Self> {
 public:
  explicit Polled(Arguments args) : Caller<Self>(args, args[1]), fd(integer(args[0])) {
    auto fresh = std::make_unique<uv_poll_t>();
    int error = uv_poll_init(loopOf(args.Env()), fresh.get(), fd);
    if (error) throw systemError(args.Env(), -error);
    handle = fresh.release();
    handle->data = this;
    this->Ref();
  }

  ~Polled() override { release(); }

  void close(Arguments) {
    if (release()) this->Unref();
  }

 protected:
  void want(int events) {
    if (!handle || events == wanted) return;
    wanted = events;
    uv_poll_start(handle, events, onPoll);
  }

  const int fd;

 private:
  static void onPoll(uv_poll_t* handle, int status, int events) {
    auto* self = static_cast<Polled*>(handle->data);
    // libuv stops on POLLERR and hides the cause, which the next read or write will tell.
    if (status < 0) uv_poll_start(handle, events = self->wanted, onPoll);
    static_cast<Self*>(self)->ready(events);
  }

  bool release() {
    if (!handle) return false;
    dispose(std::exchange(handle, nullptr));
    return true;
  }

  uv_poll_t* handle = nullptr;
  int wanted = 0;
};

class Watcher : public Polled<Watcher> {
 public:
  using Polled::Polled;

  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "Watcher",
        {InstanceMethod("watch", &Watcher::watch), InstanceMethod("close", &Watcher::close)});
  }

  void ready(int events) { notify(events); }

 private:
  void watch(Arguments args) { want(integer(args[0])); }
};

/// A one-shot timer that calls `Owner::ring`.
template <typename Owner>
class Timer {
 public:
  Timer(Napi::Env env, Owner* owner) {
    uv_timer_init(loopOf(env), handle);
    handle->data = owner;
  }

  Timer(const Timer&) = delete;
  ~Timer() { dispose(handle); }

  void start(int milliseconds) {
    uv_update_time(handle->loop);
    auto ring = [](uv_timer_t* timer) { static_cast<Owner*>(timer->data)->ring(); };
    uv_timer_start(handle, ring, milliseconds, 0);
  }

  void stop() { uv_timer_stop(handle); }

 private:
  uv_timer_t* const handle = new uv_timer_t;
};

class Alarm : public Caller<Alarm> {
 public:
  explicit Alarm(Arguments args) : Caller(args, args[0]), timer(args.Env(), this) { Ref(); }

  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "Alarm", {InstanceMethod("start", &Alarm::start), InstanceMethod("stop", &Alarm::stop)});
  }

  void ring() { notify(0); }

 private:
  void start(Arguments args) { timer.start(integer(args[0])); }
  void stop(Arguments) { timer.stop(); }

  Timer<Alarm> timer;
};

}  // namespace js
