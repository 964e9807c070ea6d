// Sends a device's next request as soon as its last one is answered, without waking JS.
#pragma once
#include <sys/socket.h>

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "descriptors.hpp"

namespace js {

using Bytes = std::span<const uint8_t>;

/// The packets are a demux socket's: a tag, the EID, and the rest.
class Chains {
 public:
  enum Outcome { unexpected, ended, continued };

  /// `script` holds strings, each after a byte with its length. In turn they are how a packet must
  /// go on after its tag, and the packet to send then. Replaces the earlier chain of `eid`.
  void start(uint8_t eid, Bytes script, uint64_t expiry) {
    std::erase_if(chains, [&](const Chain& chain) { return chain.eid == eid; });
    if (!script.empty()) chains.push_back({eid, expiry, {script.begin(), script.end()}});
  }

  /// Any packet from its EID but the expected one ends a chain.
  Outcome follow(int fd, Bytes packet, uint64_t now) {
    std::erase_if(chains, [&](const Chain& chain) { return chain.expiry < now; });
    if (packet.size() < 2) return unexpected;
    auto chain = std::ranges::find(chains, packet[1], &Chain::eid);
    if (chain == chains.end()) return unexpected;
    Outcome outcome = chain->step(fd, packet.subspan(1));
    if (outcome != continued) chains.erase(chain);
    return outcome;
  }

  bool empty() const { return chains.empty(); }

 private:
  struct Chain {
    uint8_t eid;
    uint64_t expiry;
    std::vector<uint8_t> script;
    size_t at = 0;

    /// Empty at the end of the script.
    Bytes take() {
      if (at >= script.size() || script[at] >= script.size() - at) return {};
      Bytes string = Bytes(script).subspan(at + 1, script[at]);
      at += 1 + string.size();
      return string;
    }

    Outcome step(int fd, Bytes reply) {
      Bytes cue = take();
      bool isExpected = !cue.empty() && reply.size() >= cue.size() &&
                        std::ranges::equal(cue, reply.first(cue.size()));
      if (!isExpected) return unexpected;
      Bytes next = take();
      if (next.empty()) return ended;
      return ::send(fd, next.data(), next.size(), sendFlags) < 0 ? unexpected : continued;
    }
  };

  std::vector<Chain> chains;
};

}  // namespace js
