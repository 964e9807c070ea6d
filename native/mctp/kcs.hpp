// The BMC's side of a KCS interface: the host writes a frame byte by byte, and reads the answer.
#pragma once
#include <optional>
#include <utility>

#include "checksums.hpp"

namespace mctp {

class Kcs {
 public:
  /// Bits 7:6 of the status register.
  enum State : uint8_t { idle, read, write, error };

  /// What to put in the registers. `frame` is a finished write, which awaits `answer` or `fail`.
  struct Step {
    State state;
    std::optional<uint8_t> output = 0;
    std::optional<Bytes> frame = {};
  };

  static constexpr size_t longestWrite = 1000;

  Step command(uint8_t code) {
    if (code == writeStart) {
      buffer.clear();
      problem = none;
      return enter(Phase::writing, write);
    }
    if (code == abort) {
      if (problem == none) problem = aborted;
      return enter(Phase::aborting, write);
    }
    if (code != writeEnd) return refuse(illegalCode);
    if (phase != Phase::writing || buffer.empty()) return refuse(problem);
    return enter(Phase::ending, write);
  }

  Step data(uint8_t byte) {
    switch (phase) {
      case Phase::writing:
      case Phase::ending:
        if (buffer.size() == longestWrite) return refuse(badLength);
        buffer.push_back(byte);
        if (phase == Phase::writing) return {write};
        phase = Phase::waiting;
        return {read, {}, std::exchange(buffer, {})};
      case Phase::reading:
        return byte == readNext ? next() : refuse(problem);
      case Phase::aborting:
        phase = Phase::reporting;
        return {read, problem};
      case Phase::reporting:
        return enter(Phase::resting, idle);
      default:
        return refuse(problem);
    }
  }

  /// Nothing, if the host no longer waits. An empty answer ends the exchange.
  std::optional<Step> answer(View bytes) {
    if (phase != Phase::waiting) return {};
    buffer.assign(bytes.rbegin(), bytes.rend());
    phase = Phase::reading;
    return next();
  }

  /// Tells a waiting host that no answer will come, so that it can abort and try again.
  std::optional<Step> fail() {
    if (phase != Phase::waiting) return {};
    return refuse(unspecified);
  }

 private:
  enum Code : uint8_t { abort = 0x60, writeStart = 0x61, writeEnd = 0x62, readNext = 0x68 };
  enum Problem : uint8_t { none, aborted, illegalCode, badLength = 6, unspecified = 0xff };
  enum class Phase { resting, writing, ending, waiting, reading, aborting, reporting };

  Step enter(Phase next, State state) {
    phase = next;
    return {state};
  }

  Step refuse(Problem why) {
    problem = why;
    return enter(Phase::resting, error);
  }

  Step next() {
    if (buffer.empty()) return enter(Phase::resting, idle);
    uint8_t byte = buffer.back();
    buffer.pop_back();
    return {read, byte};
  }

  Phase phase = Phase::resting;
  Problem problem = none;
  /// The write so far, or the rest of the answer in reverse.
  Bytes buffer;
};

}  // namespace mctp
