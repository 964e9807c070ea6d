// Descriptors on Node's event loop.
#pragma once
#include <poll.h>
#include <sys/socket.h>

#include <memory>
#include <utility>
#include <vector>

#include "support.hpp"

namespace js {

/// A uv_poll handle that keeps its JS object alive until it is closed. `Self::ready` takes events.
template <typename Self>
class Polled : public Napi::ObjectWrap<Self> {
 public:
  explicit Polled(Arguments args)
      : Napi::ObjectWrap<Self>(args),
        fd(integer(args[0])),
        callback(Napi::Persistent(args[1].As<Napi::Function>())),
        context(args.Env(), "nsmd:poll") {
    uv_loop_t* loop = nullptr;
    napi_get_uv_event_loop(args.Env(), &loop);
    auto fresh = std::make_unique<uv_poll_t>();
    if (int error = uv_poll_init(loop, fresh.get(), fd)) throw systemError(args.Env(), -error);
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
    uv_close(reinterpret_cast<uv_handle_t*>(std::exchange(handle, nullptr)),
             [](uv_handle_t* closed) { delete reinterpret_cast<uv_poll_t*>(closed); });
    return true;
  }

  Napi::FunctionReference callback;
  Napi::AsyncContext context;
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

/// Reads a batch of packets with one system call, and then calls JS once.
class PacketReader : public Polled<PacketReader> {
 public:
  explicit PacketReader(Arguments args) : Polled(args), lengths(view<int32_t>(args[3])) {
    auto storage = view(args[2]);
    auto senders = args[4].IsUndefined() ? std::span<uint8_t>() : view(args[4]);
    for (size_t i = 2; i < args.Length(); i++) {
      if (args[i].IsObject()) buffers.push_back(Napi::Persistent(args[i].As<Napi::Object>()));
    }
    size_t count = lengths.size();
    slots.resize(count);
    headers.resize(count);
    for (size_t i = 0; i < count; i++) {
      size_t slotSize = storage.size() / count;
      senderSize = senders.size() / count;
      slots[i] = {storage.data() + i * slotSize, slotSize};
      headers[i].msg_hdr.msg_iov = &slots[i];
      headers[i].msg_hdr.msg_iovlen = 1;
      if (senderSize) headers[i].msg_hdr.msg_name = senders.data() + i * senderSize;
    }
    want(UV_READABLE);
  }

  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "PacketReader",
                       {InstanceMethod("read", &PacketReader::read),
                        InstanceMethod("close", &PacketReader::close)});
  }

  void ready(int) {
    if (int count = readBatch()) notify(count);
  }

 private:
  Napi::Value read(Arguments args) { return Napi::Number::New(args.Env(), readBatch()); }

  int readBatch() {
    for (auto& header : headers) header.msg_hdr.msg_namelen = senderSize;
    int count = recvmmsg(fd, headers.data(), headers.size(), MSG_DONTWAIT, nullptr);
    if (count < 0) return wouldBlock() ? 0 : -errno;
    bool empty = true;
    for (int i = 0; i < count; i++) {
      lengths[i] = headers[i].msg_hdr.msg_flags & MSG_TRUNC ? 0 : headers[i].msg_len;
      empty &= headers[i].msg_len == 0;
    }
    return empty && hungUp() ? -ECONNRESET : count;
  }

  /// A read of no bytes is either an empty packet or the end.
  bool hungUp() const {
    pollfd entry{fd, POLLRDHUP, 0};
    return poll(&entry, 1, 0) > 0;
  }

  std::span<int32_t> lengths;
  std::vector<Napi::ObjectReference> buffers;
  std::vector<iovec> slots;
  std::vector<mmsghdr> headers;
  socklen_t senderSize = 0;
};

}  // namespace js
