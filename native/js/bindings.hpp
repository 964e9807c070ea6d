// native/mctp for JS. src/mctp/link/codec.ts has the types.
#pragma once
#include "../mctp/codec.hpp"
#include "../mctp/kcs.hpp"
#include "support.hpp"

namespace js {

inline Napi::Value bufferOf(Napi::Env env, mctp::View bytes) {
  return Napi::Buffer<uint8_t>::Copy(env, bytes.data(), bytes.size());
}

template <typename Items>
Napi::Value arrayOf(Napi::Env env, const Items& items, auto convert) {
  auto array = Napi::Array::New(env, items.size());
  for (uint32_t i = 0; i < items.size(); i++) array.Set(i, convert(env, items[i]));
  return array;
}

class Codec : public Napi::ObjectWrap<Codec> {
 public:
  explicit Codec(Arguments args)
      : ObjectWrap(args),
        codec(mctp::Framing(integer(args[0])), integer(args[1]),
              std::clamp<size_t>(integer(args[2]), 1, mctp::Codec::largestMtu)) {}

  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "Codec",
                       {InstanceMethod("encode", &Codec::encode),
                        InstanceMethod("decode", &Codec::decode),
                        InstanceMethod("takeDrops", &Codec::takeDrops)});
  }

 private:
  Napi::Value encode(Arguments args) {
    auto message = args[0].As<Napi::Object>();
    auto byte = [&](const char* name) { return uint8_t(integer(message.Get(name))); };
    mctp::Envelope envelope{byte("peer"), byte("source"), byte("destination"), byte("tag")};
    auto frames = codec.encode(envelope, view(message.Get("bytes")), integer(args[1]));
    return arrayOf(args.Env(), frames, bufferOf);
  }

  Napi::Value decode(Arguments args) {
    auto messages = codec.decode(view(args[0]), args[1].As<Napi::Number>());
    return arrayOf(args.Env(), messages, [](Napi::Env env, const mctp::Message& message) {
      auto object = Napi::Object::New(env);
      object.Set("peer", message.envelope.peer);
      object.Set("source", message.envelope.source);
      object.Set("destination", message.envelope.destination);
      object.Set("tag", message.envelope.tag);
      object.Set("bytes", bufferOf(env, message.bytes));
      return object;
    });
  }

  Napi::Value takeDrops(Arguments args) {
    if (codec.drops == mctp::Drops{}) return args.Env().Undefined();
    return arrayOf(args.Env(), std::exchange(codec.drops, {}), [](auto, auto n) { return n; });
  }

  mctp::Codec codec;
};

class Kcs : public Napi::ObjectWrap<Kcs> {
 public:
  using ObjectWrap::ObjectWrap;

  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "Kcs",
        {InstanceMethod("command", &Kcs::command), InstanceMethod("data", &Kcs::data),
         InstanceMethod("answer", &Kcs::answer), InstanceMethod("fail", &Kcs::fail)});
  }

 private:
  Napi::Value command(Arguments args) { return give(kcs.command(integer(args[0]))); }
  Napi::Value data(Arguments args) { return give(kcs.data(integer(args[0]))); }
  Napi::Value answer(Arguments args) { return give(kcs.answer(view(args[0]))); }
  Napi::Value fail(Arguments) { return give(kcs.fail()); }

  Napi::Value give(const std::optional<mctp::Kcs::Step>& step) {
    if (!step) return Env().Undefined();
    auto object = Napi::Object::New(Env());
    object.Set("state", uint8_t(step->state));
    if (step->output) object.Set("output", *step->output);
    if (step->frame) object.Set("frame", bufferOf(Env(), *step->frame));
    return object;
  }

  mctp::Kcs kcs;
};

}  // namespace js
