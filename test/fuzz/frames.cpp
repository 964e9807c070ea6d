// A libFuzzer target for everything that parses bytes from a bus. Run it with `npm run fuzz`.
#include <fuzzer/FuzzedDataProvider.h>

#include <cassert>

#include "../../native/mctp/codec.hpp"
#include "../../native/mctp/kcs.hpp"

using namespace mctp;

constexpr uint8_t nearAddress = 0x10;

static Bytes someBytes(FuzzedDataProvider& input) {
  return input.ConsumeBytes<uint8_t>(input.ConsumeIntegralInRange(0, 300));
}

static Framing farEndOf(Framing framing) {
  if (framing == Framing::i3cController) return Framing::i3cTarget;
  return framing == Framing::i3cTarget ? Framing::i3cController : framing;
}

/// Feeds a codec noise, and good frames that are lost or damaged. A clean message must follow.
static void fuzzCodec(FuzzedDataProvider& input, Framing framing) {
  Codec near(framing, nearAddress, 64);
  Codec far(farEndOf(framing), nearAddress, input.ConsumeIntegralInRange<size_t>(1, 250));
  double now = 0;
  auto feed = [&](View bytes) {
    auto messages = near.decode(bytes, now);
    for (auto& message : messages) {
      assert(!message.bytes.empty() && message.bytes.size() <= Reassembler::longestMessage);
    }
    return messages;
  };

  while (input.remaining_bytes() > 0) {
    now += input.ConsumeIntegral<uint8_t>() * 25;
    Bytes bytes = someBytes(input);
    if (input.ConsumeBool()) {
      feed(bytes);
      continue;
    }
    auto byte = [&] { return input.ConsumeIntegral<uint8_t>(); };
    for (Bytes& frame : far.encode({nearAddress, byte(), byte(), byte()}, bytes, byte())) {
      uint8_t fate = byte();
      if (fate == 1) frame[byte() % frame.size()] ^= byte();
      if (fate == 2) frame.resize(byte() % frame.size());
      if (fate != 3) feed(frame);
    }
  }

  // Flags make a serial receiver decide about a frame that was left open.
  if (framing == Framing::serial) feed(Bytes(4, serial::flag));
  const Bytes sent{0x7e, 0x7d, 1, 2, 3};
  std::vector<Message> last;
  for (Bytes& frame : far.encode({nearAddress, 9, 8, 0}, sent, 0)) last = feed(frame);
  assert(!last.empty() && last.back().bytes == sent);
}

/// Whatever the host has done, a new write must get through.
static void fuzzKcs(FuzzedDataProvider& input) {
  Kcs kcs;
  while (input.remaining_bytes() > 0) {
    uint8_t action = input.ConsumeIntegral<uint8_t>(), byte = input.ConsumeIntegral<uint8_t>();
    if (action % 4 == 0) kcs.command(byte);
    if (action % 4 == 1) kcs.answer(someBytes(input));
    if (action % 4 == 2) kcs.fail();
    for (int repeat = 0; action % 4 == 3 && repeat <= action / 4; repeat++) {
      auto frame = kcs.data(byte).frame;
      assert(!frame || frame->size() <= Kcs::longestWrite);
    }
  }
  kcs.command(0x61);
  kcs.data(1);
  kcs.command(0x62);
  assert(kcs.data(2).frame == (Bytes{1, 2}));
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  FuzzedDataProvider input(data, size);
  auto framing = Framing(input.ConsumeIntegralInRange(0, int(Framing::count)));
  if (framing == Framing::count) fuzzKcs(input);
  else fuzzCodec(input, framing);
  return 0;
}
