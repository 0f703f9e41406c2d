#include "cli/world.h"

#include <signal.h>
#ifdef HAVE_MPI
#include <mpi.h>
#endif

#include "core/error.h"

void message_clear(Message *message)
{
    g_clear_pointer(&message->bytes, g_free);
}

void world_receive(int rank, Message *message)
{
    for (gulong pause_us = 20; !world_poll(rank, message); pause_us = MIN(2 * pause_us, WORLD_POLL_MS * 1000))
        g_usleep(pause_us);
}

static gboolean is_one_of_several(void)
{
    const char *size = g_getenv("OMPI_COMM_WORLD_SIZE");
    return size && !g_str_equal(size, "1");
}

#ifdef HAVE_MPI

gboolean world_join(World *world, GError **error G_GNUC_UNUSED)
{
    *world = (World){0, 1};
    if (!is_one_of_several())
        return TRUE;
    /* MPI's threads inherit the mask, which leaves every signal to this one. */
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    MPI_Init(NULL, NULL);
    sigprocmask(SIG_SETMASK, &before, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &world->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &world->size);
    g_unsetenv("OMPI_COMM_WORLD_SIZE"); /* an ntisim that the script starts is no rank */
    return TRUE;
}

void world_leave(const World *world)
{
    if (world->size > 1)
        MPI_Finalize();
}

void world_send(int rank, int tag, const void *bytes, size_t size)
{
    MPI_Send(bytes, (int)size, MPI_BYTE, rank, tag, MPI_COMM_WORLD);
}

gboolean world_poll(int rank, Message *message)
{
    int found = FALSE, size;
    MPI_Status status;
    for (int tries = 0; tries < 2 && !found; tries++) /* the first may only take the message off the wire */
        MPI_Iprobe(rank == ANY_RANK ? MPI_ANY_SOURCE : rank, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &status);
    if (!found)
        return FALSE;
    MPI_Get_count(&status, MPI_BYTE, &size);
    *message = (Message){status.MPI_SOURCE, status.MPI_TAG, size, g_malloc(size + 1)};
    MPI_Recv(message->bytes, size, MPI_BYTE, message->rank, message->tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    message->bytes[size] = '\0';
    return TRUE;
}

#else

gboolean world_join(World *world, GError **error)
{
    *world = (World){0, 1};
    return !is_one_of_several() ||
           refuse(error, "this ntisim was built without MPI; configure it with Open MPI installed, or use --shard");
}

void world_leave(const World *world G_GNUC_UNUSED)
{
}

void world_send(int rank G_GNUC_UNUSED, int tag G_GNUC_UNUSED, const void *bytes G_GNUC_UNUSED,
                size_t size G_GNUC_UNUSED)
{
    g_assert_not_reached();
}

gboolean world_poll(int rank G_GNUC_UNUSED, Message *message G_GNUC_UNUSED)
{
    return FALSE;
}

#endif
