// Fakes the I2C, I3C and KCS device nodes of a process, through LD_PRELOAD. Their paths are looked
// up under $FAKE_ROOT, where a test serves each node as a socket with one packet for a transfer.
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(name)*)dlsym(RTLD_NEXT, #name))
#define FAIL(code) (errno = (code), -1)

enum { I2C_SLAVE = 0x703, I2C_SLAVE_FORCE = 0x706, MOST_FDS = 1024 };
enum kind { ORDINARY, I2C_BUS, SLAVE_QUEUE, RAW_KCS };

static struct node {
  enum kind kind;
  unsigned char address;
  unsigned writes;
} nodes[MOST_FDS];

static enum kind kindOf(int fd) { return fd >= 0 && fd < MOST_FDS ? nodes[fd].kind : ORDINARY; }

static int isFaked(const char* path, struct sockaddr_un* fake) {
  const char* prefixes[] = {"/dev/i2c-", "/dev/i3c-", "/dev/raw-kcs",
                            "/sys/bus/i2c", "/sys/class/i3c"};
  *fake = (struct sockaddr_un){AF_UNIX, ""};
  for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++) {
    if (strncmp(path, prefixes[i], strlen(prefixes[i])) != 0) continue;
    return snprintf(fake->sun_path, sizeof fake->sun_path, "%s%s", getenv("FAKE_ROOT"), path);
  }
  return 0;
}

int open64(const char* path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  int mode = va_arg(rest, int);
  va_end(rest);
  struct sockaddr_un fake;
  struct stat status;
  if (!isFaked(path, &fake)) return REAL(open64)(path, flags, mode);
  if (stat(fake.sun_path, &status) != 0) return -1;
  if (!S_ISSOCK(status.st_mode)) return REAL(open64)(fake.sun_path, flags, mode);
  int fd = socket(AF_UNIX, SOCK_SEQPACKET | (flags & O_NONBLOCK), 0);
  if (connect(fd, (struct sockaddr*)&fake, sizeof fake) != 0) return close(fd), FAIL(ENODEV);
  nodes[fd].kind = strstr(path, "/dev/i2c-")      ? I2C_BUS
                   : strstr(path, "slave-mqueue") ? SLAVE_QUEUE
                   : strstr(path, "raw-kcs")      ? RAW_KCS
                                                  : ORDINARY;
  return fd;
}

int scandir64(const char* path, struct dirent64*** list, int (*filter)(const struct dirent64*),
              int (*compare)(const struct dirent64**, const struct dirent64**)) {
  struct sockaddr_un fake;
  return REAL(scandir64)(isFaked(path, &fake) ? fake.sun_path : path, list, filter, compare);
}

// libuv closes with a bare system call, so a descriptor's kind is checked against the descriptor.
static enum kind liveKindOf(int fd) {
  struct sockaddr_un peer = {0};
  socklen_t size = sizeof peer;
  if (kindOf(fd) == ORDINARY) return ORDINARY;
  getpeername(fd, (struct sockaddr*)&peer, &size);
  const char* marks[] = {"", "/dev/i2c-", "slave-mqueue", "raw-kcs"};
  return strstr(peer.sun_path, marks[kindOf(fd)]) ? kindOf(fd) : (nodes[fd].kind = ORDINARY);
}

int ioctl(int fd, unsigned long request, void* argument) {
  if (request != I2C_SLAVE && request != I2C_SLAVE_FORCE) return REAL(ioctl)(fd, request, argument);
  nodes[fd].address = (size_t)argument;
  return 0;
}

ssize_t pread64(int fd, void* into, size_t size, off64_t offset) {
  enum kind kind = liveKindOf(fd);
  if (kind == ORDINARY) return REAL(pread64)(fd, into, size, offset);
  if (offset != 0) return FAIL(EINVAL);
  // As the raw KCS driver does, while a byte waits in the hardware.
  if (kind == RAW_KCS && fcntl(fd, F_GETFL) & O_NONBLOCK) return FAIL(EAGAIN);
  ssize_t length = recv(fd, into, size, 0);
  if (length < 0 && errno == EAGAIN) return 0;
  return length > 0 ? length : FAIL(ENODEV);
}

// The packet starts with the address byte on I2C, and with the register's offset on KCS.
ssize_t pwrite64(int fd, const void* data, size_t size, off64_t offset) {
  enum kind kind = liveKindOf(fd);
  if (kind == ORDINARY) return REAL(pwrite64)(fd, data, size, offset);
  // Every third time, the host has not yet taken the last output.
  if (kind == RAW_KCS && offset == 0 && ++nodes[fd].writes % 3 == 0) return FAIL(EAGAIN);
  unsigned char packet[size + 1], acknowledged = 1;
  packet[0] = kind == I2C_BUS ? nodes[fd].address << 1 : offset;
  memcpy(packet + 1, data, size);
  if (send(fd, packet, sizeof packet, MSG_NOSIGNAL) < 0) return FAIL(ENODEV);
  if (kind == I2C_BUS && recv(fd, &acknowledged, 1, 0) < 1) return FAIL(ENODEV);
  return acknowledged ? (ssize_t)size : FAIL(ENXIO);
}

// The slave queue wakes only those who wait for POLLPRI.
int epoll_ctl(int epoll, int operation, int fd, struct epoll_event* event) {
  if (!event || liveKindOf(fd) != SLAVE_QUEUE) return REAL(epoll_ctl)(epoll, operation, fd, event);
  struct epoll_event instead = {event->events & EPOLLPRI ? EPOLLIN : 0, event->data};
  return REAL(epoll_ctl)(epoll, operation, fd, &instead);
}

int epoll_pwait(int epoll, struct epoll_event* events, int most, int wait, const sigset_t* mask) {
  int count = REAL(epoll_pwait)(epoll, events, most, wait, mask);
  for (int i = 0; i < count; i++) {
    if (liveKindOf(events[i].data.fd) == SLAVE_QUEUE) events[i].events = EPOLLPRI | EPOLLERR;
  }
  return count;
}
