// DSP0253: `7E 01 count packet FCS 7E`. Only the packet is escaped, so a flag may stand in the
// count or the FCS, and a frame has to be read by its count.
#pragma once
#include "packets.hpp"

namespace mctp::serial {

constexpr uint8_t flag = 0x7e, escape = 0x7d, escapeBit = 0x20, revision = 1;

inline uint16_t checksum(View packet) {
  return fcs(packet, fcs(std::array{revision, uint8_t(packet.size())}));
}

inline Bytes frame(View packet) {
  Bytes bytes{flag, revision, uint8_t(packet.size())};
  for (uint8_t byte : packet) {
    bool isSpecial = byte == flag || byte == escape;
    if (isSpecial) bytes.push_back(escape);
    bytes.push_back(isSpecial ? byte ^ escapeBit : byte);
  }
  uint16_t sum = checksum(packet);
  for (uint8_t byte : {uint8_t(sum >> 8), uint8_t(sum), flag}) bytes.push_back(byte);
  return bytes;
}

/// Finds frames in a stream. After a bad one it looks again from that frame's second byte, so
/// that a frame which was cut short does not take the next with it.
class Receiver {
 public:
  explicit Receiver(Drops& drops) : drops(drops) {}

  void take(View input, auto onPacket) {
    pending.insert(pending.end(), input.begin(), input.end());
    View rest = pending;
    while (rest.size() > 2) {
      size_t used = rest[0] == flag && rest[1] == revision ? readFrame(rest, onPacket) : skip(rest);
      if (used == 0) break;
      rest = rest.subspan(used);
    }
    pending.erase(pending.begin(), pending.end() - rest.size());
  }

 private:
  /// Returns how many bytes are done with, or 0 if more must come. The closing flag stays, since
  /// some senders let it open the next frame.
  size_t readFrame(View bytes, auto& onPacket) {
    Bytes packet;
    size_t at = 3;
    for (bool escaped = false; packet.size() < bytes[2]; at++) {
      if (at == bytes.size()) return 0;
      if (bytes[at] == flag) return reject(badFrame);
      if (escaped || bytes[at] != escape) packet.push_back(bytes[at] ^ (escaped ? escapeBit : 0));
      escaped = !escaped && bytes[at] == escape;
    }
    if (bytes.size() < at + 3) return 0;
    if (bytes[at + 2] != flag) return reject(badFrame);
    if ((bytes[at] << 8 | bytes[at + 1]) != checksum(packet)) return reject(badChecksum);
    isLost = false;
    onPacket(packet);
    return at + 2;
  }

  size_t reject(Drop why) {
    drops[why]++;
    isLost = true;
    return 1;
  }

  /// A run of noise counts once.
  size_t skip(View bytes) { return bytes[0] == flag || isLost ? 1 : reject(badFrame); }

  Drops& drops;
  /// Never more than one frame, between calls.
  Bytes pending;
  bool isLost = false;
};

}  // namespace mctp::serial
