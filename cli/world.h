/* The processes that mpirun has started, and messages between them. Only world.c knows MPI. */
#pragma once

#include <glib.h>

typedef struct {
    int rank, size; /* 0 and 1 for a process on its own, which never starts MPI */
} World;

/* Refuses several ranks in a build without MPI. */
gboolean world_join(World *world, GError **error);

/* Waits for all ranks. */
void world_leave(const World *world);

/* A long message waits for its receiver. Those from one rank to another keep their order. */
void world_send(int rank, int tag, const void *bytes, size_t size);

typedef struct {
    int rank, tag;
    size_t size;
    char *bytes; /* with a zero after them */
} Message;

void message_clear(Message *message);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Message, message_clear)

enum { ANY_RANK = -1, WORLD_POLL_MS = 4 };

/* Takes a message into a cleared `message`, if there is one. */
gboolean world_poll(int rank, Message *message);

/* Waits for one asleep. MPI's own wait spins, on a core that a worker could use. */
void world_receive(int rank, Message *message);
