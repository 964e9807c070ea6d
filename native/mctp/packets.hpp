// Messages to packets and back (DSP0236).
#pragma once
#include <algorithm>
#include <array>
#include <optional>

#include "checksums.hpp"

namespace mctp {

constexpr size_t headerSize = 4;
constexpr uint8_t version = 1;
constexpr uint8_t firstPacket = 0x80, lastPacket = 0x40, tagBits = 0x0f;

/// Why input was dropped. src/mctp/link/codec.ts names them in the same order.
enum Drop { badChecksum, badFrame, badHeader, badSequence, unfinished, tooLong, dropKinds };
using Drops = std::array<uint32_t, dropKinds>;

struct Envelope {
  /// The other end's address on the bus, where the binding has any.
  uint8_t peer;
  uint8_t source, destination;
  /// With the owner bit.
  uint8_t tag;
  bool operator==(const Envelope&) const = default;
};

struct Message {
  Envelope envelope;
  Bytes bytes;
};

/// `mtu` is the payload of a full packet.
inline std::vector<Bytes> fragment(Envelope envelope, View message, size_t mtu, unsigned sequence) {
  std::vector<Bytes> packets;
  for (size_t start = 0; start < message.size(); start += mtu) {
    View payload = message.subspan(start, std::min(mtu, message.size() - start));
    uint8_t flags = (sequence++ & 3) << 4 | (envelope.tag & tagBits);
    if (start == 0) flags |= firstPacket;
    if (start + mtu >= message.size()) flags |= lastPacket;
    Bytes& packet = packets.emplace_back(headerSize + payload.size());
    std::ranges::copy(std::array{version, envelope.destination, envelope.source, flags},
                      packet.begin());
    std::ranges::copy(payload, packet.begin() + headerSize);
  }
  return packets;
}

class Reassembler {
 public:
  static constexpr size_t longestMessage = 0x10000;
  static constexpr size_t mostPartials = 16;
  /// The longest wait between two packets of a message, in milliseconds.
  static constexpr double timeout = 5000;

  explicit Reassembler(Drops& drops) : drops(drops) {}

  /// Returns the message that `packet` completes.
  std::optional<Message> take(uint8_t peer, View packet, double now) {
    drops[unfinished] += std::erase_if(partials, [&](auto& old) { return now > old.deadline; });
    if (!isValid(packet)) return drop(badHeader);
    uint8_t flags = packet[3], sequence = flags >> 4 & 3;
    Envelope envelope{peer, packet[2], packet[1], uint8_t(flags & tagBits)};
    View payload = packet.subspan(headerSize);

    std::optional<Partial> partial = extract(envelope);
    if (flags & firstPacket) {
      if (partial) drops[unfinished]++;
      partial = Partial{{envelope, {}}, payload.size(), sequence, 0};
    }
    if (!partial || sequence != partial->nextSequence) return drop(badSequence);
    bool isLast = flags & lastPacket;
    if (isLast ? payload.size() > partial->mtu : payload.size() != partial->mtu) {
      return drop(badFrame);
    }
    Bytes& bytes = partial->message.bytes;
    if (bytes.size() + payload.size() > longestMessage) return drop(tooLong);
    bytes.insert(bytes.end(), payload.begin(), payload.end());
    if (isLast) return std::move(partial->message);

    partial->nextSequence = (sequence + 1) & 3;
    partial->deadline = now + timeout;
    partials.push_back(std::move(*partial));
    if (partials.size() <= mostPartials) return {};
    partials.erase(partials.begin());
    return drop(unfinished);
  }

 private:
  struct Partial {
    Message message;
    size_t mtu;
    uint8_t nextSequence;
    double deadline;
  };

  static bool isValid(View packet) {
    auto isReserved = [](uint8_t eid) { return eid >= 1 && eid <= 7; };
    return packet.size() > headerSize && (packet[0] & 0x0f) == version &&
           !isReserved(packet[1]) && !isReserved(packet[2]) && packet[2] != 0xff;
  }

  std::optional<Partial> extract(Envelope envelope) {
    auto found = std::ranges::find(partials, envelope, [](auto& p) { return p.message.envelope; });
    if (found == partials.end()) return {};
    Partial partial = std::move(*found);
    partials.erase(found);
    return partial;
  }

  std::nullopt_t drop(Drop why) {
    drops[why]++;
    return std::nullopt;
  }

  Drops& drops;
  /// The longest untouched comes first.
  std::vector<Partial> partials;
};

}  // namespace mctp
