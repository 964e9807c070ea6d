// Messages to the frames of a binding and back.
//
//   I2C (DSP0237)  destination<<1, 0F, count, source<<1|1, packet, PEC of all that
//   I3C (DSP0233)  address<<1|read, packet, PEC of all that
//   KCS (DSP0254)  B0 01, count, packet, PEC of the packet
#pragma once
#include "serial.hpp"

namespace mctp {

/// `bare` is for a driver that frames packets itself. src/mctp/link/codec.ts has the same order.
enum class Framing { serial, i2c, i3cController, i3cTarget, kcs, bare, count };

class Codec {
 public:
  /// `address` is our own on I2C, and the target's on I3C.
  Codec(Framing framing, uint8_t address, size_t mtu)
      : framing(framing), address(address), mtu(mtu) {}
  Codec(const Codec&) = delete;

  /// The most that every binding's count can hold.
  static constexpr size_t largestMtu = 250;

  std::vector<Bytes> encode(Envelope envelope, View message, unsigned sequence) const {
    std::vector<Bytes> frames = fragment(envelope, message, mtu, sequence);
    for (Bytes& packet : frames) packet = frame(envelope.peer, packet);
    return frames;
  }

  /// `input` is one frame, or for serial any piece of the stream.
  std::vector<Message> decode(View input, double now) {
    std::vector<Message> messages;
    auto onPacket = [&](View packet, uint8_t peer = 0) {
      auto message = reassembler.take(peer, packet, now);
      if (message) messages.push_back(std::move(*message));
    };
    if (framing == Framing::serial) {
      stream.take(input, onPacket);
    } else if (framing == Framing::bare) {
      onPacket(input);
    } else if (isIntact(input)) {
      onPacket(packetOf(input), framing == Framing::i2c ? input[3] >> 1 : 0);
    }
    return messages;
  }

  Drops drops{};

 private:
  /// What stands before a packet of `size` bytes.
  Bytes head(bool outgoing, uint8_t peer, uint8_t size) const {
    if (framing == Framing::kcs) return {0xb0, 0x01, size};
    if (framing != Framing::i2c) {
      return {uint8_t(address << 1 | (outgoing == (framing == Framing::i3cTarget)))};
    }
    auto [to, from] = outgoing ? std::pair(peer, address) : std::pair(address, peer);
    return {uint8_t(to << 1), 0x0f, uint8_t(size + 1), uint8_t(from << 1 | 1)};
  }

  size_t headSize() const { return framing == Framing::i2c ? 4 : framing == Framing::kcs ? 3 : 1; }

  View packetOf(View frame) const { return frame.first(frame.size() - 1).subspan(headSize()); }

  uint8_t pecOf(View frame) const {
    return pec(framing == Framing::kcs ? packetOf(frame) : frame.first(frame.size() - 1));
  }

  Bytes frame(uint8_t peer, const Bytes& packet) const {
    if (framing == Framing::serial) return serial::frame(packet);
    if (framing == Framing::bare) return packet;
    Bytes bytes = head(true, peer, packet.size());
    bytes.resize(headSize() + packet.size() + 1);
    std::ranges::copy(packet, bytes.begin() + headSize());
    bytes.back() = pecOf(bytes);
    return bytes;
  }

  bool isIntact(View frame) {
    bool fits = frame.size() > headSize() + headerSize && packetOf(frame).size() <= 0xff &&
                std::ranges::equal(frame.first(headSize()),
                                   head(false, frame[3] >> 1, packetOf(frame).size()));
    if (fits && frame.back() == pecOf(frame)) return true;
    drops[fits ? badChecksum : badFrame]++;
    return false;
  }

  const Framing framing;
  const uint8_t address;
  const size_t mtu;
  serial::Receiver stream{drops};
  Reassembler reassembler{drops};
};

}  // namespace mctp
