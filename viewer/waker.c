#include "waker.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

static void *watch(void *context)
{
    fr_waker *waker = context;
    for (bool armed = false; !waker->stopping;) {
        struct pollfd both[] = {{.fd = waker->bell, .events = POLLIN},
                                {.fd = armed ? waker->socket : -1, .events = POLLIN}};
        poll(both, 2, -1);
        eventfd_t rings = 0;
        if (both[1].revents) {
            armed = false;
            glfwPostEmptyEvent();
        } else if (both[0].revents && eventfd_read(waker->bell, &rings) == 0) {
            armed = true;
        }
    }
    return NULL;
}

fr_status fr_waker_start(fr_waker *waker, fr_error *err)
{
    *waker = (fr_waker){.socket = -1, .bell = eventfd(0, EFD_CLOEXEC)};
    if (waker->bell < 0 || pthread_create(&waker->thread, NULL, watch, waker) != 0)
        return FR_FAIL(err, FR_ERR_IO, "cannot start a thread");
    return FR_OK;
}

void fr_waker_arm(fr_waker *waker, int socket)
{
    waker->socket = socket;
    eventfd_write(waker->bell, 1);
}

void fr_waker_stop(fr_waker *waker)
{
    waker->stopping = true;
    fr_waker_arm(waker, -1);
    pthread_join(waker->thread, NULL);
    close(waker->bell);
}
