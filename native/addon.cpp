// The one file that compiles napi.h, which takes seconds. src/system/addon.ts has the types.
#include "js/bindings.hpp"
#include "js/descriptors.hpp"
#include "js/packets.hpp"
#include "js/watchers.hpp"

static Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  auto add = [&](const char* name, Napi::Value (*function)(js::Arguments)) {
    exports.Set(name, Napi::Function::New(env, function, name));
  };
  add("socket", js::socket);
  add("bind", js::withAddress<bind>);
  add("connect", js::withAddress<connect>);
  add("listen", js::listen);
  add("accept", js::accept);
  add("send", js::send);
  add("receive", js::receive);
  add("sendPacket", js::sendPacket);
  add("ioctl", js::ioctl);
  add("duplicate", js::duplicate);
  add("createMemfd", js::createMemfd);
  add("seal", js::seal);
  add("trimHeap", js::trimHeap);
  exports.Set("Alarm", js::Alarm::define(env));
  exports.Set("Watcher", js::Watcher::define(env));
  exports.Set("PacketReader", js::PacketReader::define(env));
  exports.Set("Codec", js::Codec::define(env));
  exports.Set("Kcs", js::Kcs::define(env));
  return exports;
}

NODE_API_MODULE(nsmd, initialize)
