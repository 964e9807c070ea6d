// Reads packets in batches, since entering JS costs more than all the work on a packet.
#pragma once
#include <poll.h>
#include <sys/socket.h>

#include <array>
#include <cstring>

#include "chains.hpp"
#include "watchers.hpp"

namespace js {

/// Calls JS at once, unless chains are running: their replies wait for the last of them.
class PacketReader : public Polled<PacketReader> {
 public:
  explicit PacketReader(Arguments args)
      : Polled(args),
        storage(view(args[2])),
        entries(view<int32_t>(args[3])),
        senderSize(integer(args[4])),
        slotSize(senderSize + integer(args[5])),
        buffers{Napi::Persistent(args[2].As<Napi::Object>()),
                Napi::Persistent(args[3].As<Napi::Object>())},
        holding(args.Env(), this) {
    if (!hasRoom()) throw Napi::RangeError::New(args.Env(), "the buffers are too small");
    want(UV_READABLE);
  }

  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "PacketReader",
                       {InstanceMethod("read", &PacketReader::read),
                        InstanceMethod("chain", &PacketReader::chain),
                        InstanceMethod("close", &PacketReader::stop)});
  }

  void ready(int) {
    bool wasEmpty = count == 0;
    int error = receive();
    if (error || isUrgent || chains.empty() || !hasRoom()) deliver(error);
    else if (wasEmpty && count > 0) holding.start(holdTime);
  }

  void ring() { deliver(0); }

 private:
  static constexpr size_t batchSize = 8;
  /// The fields of an entry.
  enum { length, age, continued, fieldCount };

  Napi::Value read(Arguments args) { return Napi::Number::New(args.Env(), handOver(receive())); }

  void chain(Arguments args) {
    auto head = view(args[0]), success = view(args[2]);
    auto bodies = args[1].As<Napi::Array>();
    if (head.size() != Chains::headSize) throw Napi::RangeError::New(args.Env(), "not a head");
    holdTime = integer(args[3]);
    Chains::Chain chain{microseconds() + 1000 * holdTime, {success.begin(), success.end()}, {}};
    for (uint32_t i = bodies.Length(); i-- > 0;) {
      auto body = view(bodies.Get(i));
      auto& packet = chain.packets.emplace_back(head.size() + body.size());
      std::ranges::copy(body, std::ranges::copy(head, packet.begin()).out);
    }
    chains.end(head[1]);
    chains.start(std::move(chain));
  }

  void stop(Arguments args) {
    holding.stop();
    close(args);
  }

  static uint64_t microseconds() { return uv_hrtime() / 1000; }

  bool hasRoom() const {
    return used + batchSize * slotSize <= storage.size() &&
           (count + batchSize) * fieldCount <= entries.size();
  }

  /// Appends what has arrived to `storage`, with one system call. Returns 0 or a negative errno.
  int receive() {
    std::array<iovec, batchSize> slots;
    std::array<mmsghdr, batchSize> headers{};
    uint8_t* first = storage.data() + used;
    for (size_t i = 0; i < batchSize; i++) {
      uint8_t* slot = first + i * slotSize;
      slots[i] = {slot + senderSize, slotSize - senderSize};
      headers[i].msg_hdr = messageOf(slots[i]);
      headers[i].msg_hdr.msg_name = senderSize ? slot : nullptr;
      headers[i].msg_hdr.msg_namelen = senderSize;
    }
    int received = recvmmsg(fd, headers.data(), batchSize, MSG_DONTWAIT, nullptr);
    if (received < 0) return wouldBlock() ? 0 : -errno;
    bool areEmpty = true;
    for (int i = 0; i < received; i++) {
      bool isWhole = !(headers[i].msg_hdr.msg_flags & MSG_TRUNC);
      keep(first + i * slotSize, isWhole ? headers[i].msg_len : 0);
      areEmpty &= headers[i].msg_len == 0;
    }
    if (!areEmpty || !hungUp()) return 0;
    count -= received;
    used -= received * senderSize;
    return -ECONNRESET;
  }

  void keep(const uint8_t* slot, size_t size) {
    std::memmove(storage.data() + used, slot, senderSize + size);
    uint64_t now = microseconds();
    auto outcome = chains.follow(fd, storage.subspan(used + senderSize, size), now);
    isUrgent |= outcome == Chains::unexpected;
    auto entry = entries.subspan(fieldCount * count++);
    entry[length] = size;
    entry[age] = now;  // Its low bits, until `handOver` subtracts them.
    entry[continued] = outcome == Chains::continued;
    used += senderSize + size;
  }

  /// Packets come before an error: a hang-up is reported again by the next read.
  int handOver(int error) {
    holding.stop();
    uint32_t now = microseconds();
    for (size_t i = 0; i < count; i++) {
      int32_t& time = entries[fieldCount * i + age];
      time = (now - static_cast<uint32_t>(time)) & INT32_MAX;
    }
    isUrgent = false;
    used = 0;
    return count > 0 ? static_cast<int>(std::exchange(count, 0)) : error;
  }

  void deliver(int error) {
    if (int result = handOver(error)) notify(result);
  }

  /// A read of no bytes is either an empty packet or the end.
  bool hungUp() const {
    pollfd entry{fd, POLLRDHUP, 0};
    return poll(&entry, 1, 0) > 0;
  }

  const std::span<uint8_t> storage;
  const std::span<int32_t> entries;
  const size_t senderSize, slotSize;
  const std::array<Napi::ObjectReference, 2> buffers;
  Timer<PacketReader> holding;
  Chains chains;
  int holdTime = 0;
  size_t used = 0, count = 0;
  bool isUrgent = false;
};

}  // namespace js
