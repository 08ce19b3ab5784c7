#include "control/wire.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static bool reserve(fr_bytes *bytes, size_t more)
{
    if (bytes->start == bytes->end || (bytes->start && bytes->end + more > bytes->capacity)) {
        if (bytes->start < bytes->end)
            memmove(bytes->data, bytes->data + bytes->start, fr_bytes_size(bytes));
        bytes->end -= bytes->start;
        bytes->start = 0;
    }

    if (bytes->end + more <= bytes->capacity)
        return true;
    const size_t capacity = bytes->end + more + bytes->end / 2;
    char *larger = realloc(bytes->data, capacity);
    if (!larger)
        return false;
    bytes->data = larger;
    bytes->capacity = capacity;
    return true;
}

static int append(const char *data, size_t size, void *context)
{
    fr_bytes *bytes = context;
    if (!size)
        return 0;
    if (!reserve(bytes, size))
        return -1;
    memcpy(bytes->data + bytes->end, data, size);
    bytes->end += size;
    return 0;
}

void fr_wire_send(fr_wire *wire, json_t *message, const void *bytes, size_t size)
{
    if (!wire->broken)
        wire->broken = json_dump_callback(message, append, &wire->out, JSON_COMPACT) || append("\n", 1, &wire->out) ||
                       append(bytes, size, &wire->out);
    json_decref(message);
}

/* Frees the buffer that one large answer needed, after several small sends in a row. A stream of frames keeps it. */
static void shed_room(fr_wire *wire)
{
    enum { ALWAYS_KEPT = 1 << 18, PATIENCE = 8 };
    const bool oversized = wire->out.capacity > ALWAYS_KEPT && wire->out.capacity > 8 * wire->out.end;
    wire->small_sends = oversized ? wire->small_sends + 1 : 0;
    if (wire->small_sends < PATIENCE)
        return;
    free(wire->out.data);
    wire->out = (fr_bytes){0};
}

void fr_wire_flush(fr_wire *wire)
{
    while (!wire->broken && fr_bytes_size(&wire->out)) {
        const ssize_t sent = send(wire->socket, wire->out.data + wire->out.start, fr_bytes_size(&wire->out),
                                  MSG_DONTWAIT | MSG_NOSIGNAL);
        if (sent < 0) {
            wire->broken = errno != EAGAIN && errno != EINTR;
            return;
        }
        wire->out.start += (size_t)sent;
        if (!fr_bytes_size(&wire->out))
            shed_room(wire);
    }
}

void fr_wire_fill(fr_wire *wire, size_t most)
{
    if (!reserve(&wire->in, most)) {
        wire->ended = wire->broken = true;
        return;
    }
    const ssize_t got = recv(wire->socket, wire->in.data + wire->in.end, most, MSG_DONTWAIT);
    if (got > 0)
        wire->in.end += (size_t)got;
    else if (got == 0 || (errno != EAGAIN && errno != EINTR))
        wire->ended = true;
}

size_t fr_wire_line(const fr_wire *wire)
{
    if (!fr_bytes_size(&wire->in))
        return 0;
    const char *first = wire->in.data + wire->in.start;
    const char *newline = memchr(first, '\n', fr_bytes_size(&wire->in));
    return newline ? (size_t)(newline - first) + 1 : 0;
}

void fr_wire_close(fr_wire *wire)
{
    if (wire->socket >= 0)
        close(wire->socket);
    free(wire->in.data);
    free(wire->out.data);
    *wire = (fr_wire){.socket = -1, .ended = true, .broken = true};
}
