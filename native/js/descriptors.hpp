// The system calls that Node lacks. src/system/addon.ts describes each.
#pragma once
#include <fcntl.h>
#include <malloc.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/socket.h>

#include <cstring>

#include "support.hpp"

namespace js {

constexpr int socketFlags = SOCK_NONBLOCK | SOCK_CLOEXEC;
constexpr int sendFlags = MSG_DONTWAIT | MSG_NOSIGNAL;
/// The kernel's limit for one message.
constexpr size_t maxDescriptors = 253;

struct alignas(cmsghdr) Control {
  char bytes[CMSG_SPACE(maxDescriptors * sizeof(int))];
};

inline Napi::Value socket(Arguments args) {
  return checked(args.Env(), ::socket(integer(args[0]), integer(args[1]) | socketFlags, 0));
}

template <auto call>
Napi::Value withAddress(Arguments args) {
  auto address = view(args[1]);
  auto* start = reinterpret_cast<sockaddr*>(address.data());
  return checked(args.Env(), call(integer(args[0]), start, address.size()));
}

inline Napi::Value listen(Arguments args) {
  return checked(args.Env(), ::listen(integer(args[0]), SOMAXCONN));
}

inline Napi::Value accept(Arguments args) {
  return unlessBlocked(args.Env(), accept4(integer(args[0]), nullptr, nullptr, socketFlags));
}

inline Napi::Value sendPacket(Arguments args) {
  auto data = view(args[1]);
  size_t length = integer(args[2]);
  if (length > data.size()) throw Napi::RangeError::New(args.Env(), "length exceeds the buffer");
  auto address = args[3].IsUndefined() ? std::span<uint8_t>() : view(args[3]);
  auto* to = reinterpret_cast<sockaddr*>(address.data());
  return unlessBlocked(
      args.Env(), sendto(integer(args[0]), data.data(), length, sendFlags, to, address.size()));
}

inline msghdr messageOf(iovec& data) {
  msghdr message{};
  message.msg_iov = &data;
  message.msg_iovlen = 1;
  return message;
}

inline Napi::Value send(Arguments args) {
  auto bytes = view(args[1]);
  iovec data{bytes.data(), bytes.size()};
  msghdr message = messageOf(data);
  Control control;
  size_t count = args[2].IsUndefined() ? 0 : args[2].As<Napi::Array>().Length();
  if (count > maxDescriptors) throw Napi::RangeError::New(args.Env(), "too many descriptors");
  if (count > 0) {
    control = {};
    message.msg_control = &control;
    message.msg_controllen = CMSG_SPACE(count * sizeof(int));
    cmsghdr* header = CMSG_FIRSTHDR(&message);
    header->cmsg_level = SOL_SOCKET;
    header->cmsg_type = SCM_RIGHTS;
    header->cmsg_len = CMSG_LEN(count * sizeof(int));
    for (uint32_t i = 0; i < count; i++) {
      int fd = integer(args[2].As<Napi::Array>().Get(i));
      std::memcpy(CMSG_DATA(header) + i * sizeof fd, &fd, sizeof fd);
    }
  }
  return unlessBlocked(args.Env(), sendmsg(integer(args[0]), &message, sendFlags));
}

inline Napi::Value receive(Arguments args) {
  auto bytes = view(args[1]);
  iovec data{bytes.data(), bytes.size()};
  msghdr message = messageOf(data);
  Control control;
  if (!args[2].IsUndefined()) {
    message.msg_control = &control;
    message.msg_controllen = sizeof control;
  }
  ssize_t length = recvmsg(integer(args[0]), &message, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);
  cmsghdr* header = length < 0 ? nullptr : CMSG_FIRSTHDR(&message);
  if (header && header->cmsg_level == SOL_SOCKET && header->cmsg_type == SCM_RIGHTS) {
    auto descriptors = args[2].As<Napi::Array>();
    for (size_t at = 0; CMSG_LEN(at) < header->cmsg_len; at += sizeof(int)) {
      int fd;
      std::memcpy(&fd, CMSG_DATA(header) + at, sizeof fd);
      descriptors.Set(descriptors.Length(), fd);
    }
  }
  return unlessBlocked(args.Env(), length);
}

inline Napi::Value ioctl(Arguments args) {
  uint32_t request = args[1].As<Napi::Number>();
  return checked(args.Env(), ::ioctl(integer(args[0]), request, view(args[2]).data()));
}

inline Napi::Value duplicate(Arguments args) {
  return checked(args.Env(), fcntl(integer(args[0]), F_DUPFD_CLOEXEC, 0));
}

inline Napi::Value createMemfd(Arguments args) {
  std::string name = args[0].As<Napi::String>();
  return checked(args.Env(), memfd_create(name.c_str(), MFD_CLOEXEC | MFD_ALLOW_SEALING));
}

inline Napi::Value seal(Arguments args) {
  return checked(args.Env(), fcntl(integer(args[0]), F_ADD_SEALS, integer(args[1])));
}

inline Napi::Value trimHeap(Arguments args) {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
  return args.Env().Undefined();
}

}  // namespace js
