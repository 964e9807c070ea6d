// Sends a device's next request as soon as its last one has succeeded, without waking JS.
#pragma once
#include <sys/socket.h>

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "descriptors.hpp"

namespace js {

using Bytes = std::span<const uint8_t>;

/// The packets are a demux socket's: a tag, the EID, the message type, and the body.
class Chains {
 public:
  static constexpr size_t headSize = 3;
  enum Outcome { unexpected, ended, continued };

  struct Chain {
    uint64_t expiry;
    /// A mask and bits for each byte that starts a good reply: it is `request & mask | bits`.
    std::vector<uint8_t> success;
    /// The last one is in flight, and the one before it is next.
    std::vector<std::vector<uint8_t>> packets;
  };

  void end(uint8_t eid) {
    std::erase_if(chains, [&](const Chain& chain) { return eidOf(chain) == eid; });
  }

  void start(Chain chain) {
    if (!chain.packets.empty()) chains.push_back(std::move(chain));
  }

  /// Any packet from its EID but the awaited reply ends a chain.
  Outcome follow(int fd, Bytes packet, uint64_t now) {
    std::erase_if(chains, [&](const Chain& chain) { return chain.expiry < now; });
    if (packet.size() < headSize) return unexpected;
    auto chain = std::ranges::find(chains, packet[1], eidOf);
    if (chain == chains.end()) return unexpected;
    Outcome outcome = isSuccess(*chain, packet) ? sendNext(*chain, fd) : unexpected;
    if (outcome != continued) chains.erase(chain);
    return outcome;
  }

  bool empty() const { return chains.empty(); }

 private:
  static uint8_t eidOf(const Chain& chain) { return chain.packets.back()[1]; }

  static bool isSuccess(const Chain& chain, Bytes reply) {
    const auto& request = chain.packets.back();
    size_t end = headSize + chain.success.size() / 2;
    if (reply.size() < end || request.size() < end || reply[2] != request[2]) return false;
    auto rule = chain.success.begin();
    for (size_t i = headSize; i < end; i++, rule += 2) {
      if (reply[i] != ((request[i] & rule[0]) | rule[1])) return false;
    }
    return true;
  }

  static Outcome sendNext(Chain& chain, int fd) {
    chain.packets.pop_back();
    if (chain.packets.empty()) return ended;
    const auto& next = chain.packets.back();
    return ::send(fd, next.data(), next.size(), sendFlags) < 0 ? unexpected : continued;
  }

  std::vector<Chain> chains;
};

}  // namespace js
