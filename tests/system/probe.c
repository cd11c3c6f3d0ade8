/* What the leak tests need and SQL cannot do. It relies on glibc. */
#include "postgres.h"

#include <malloc.h>
#include <signal.h>

#include "fmgr.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/timeout.h"
#include "utils/timestamp.h"

#define LARGEST_CACHED_BLOCK 1032

PG_MODULE_MAGIC;

/* glibc counts the freed blocks in its cache as used. A full cache always counts the same. */
static void
fill_malloc_cache(void)
{
	for (size_t size = 24; size <= LARGEST_CACHED_BLOCK; size += 16)
	{
		void *volatile blocks[32];

		for (size_t i = 0; i < lengthof(blocks); i++)
			blocks[i] = malloc(size);
		for (size_t i = 0; i < lengthof(blocks); i++)
			free(blocks[i]);
	}
}

static MemoryContext
next_context(MemoryContext context)
{
	if (context->firstchild)
		return context->firstchild;
	while (context && !context->nextchild)
		context = context->parent;
	return context ? context->nextchild : NULL;
}

/* The bytes in use in all memory contexts. */
PG_FUNCTION_INFO_V1(context_bytes);
Datum
context_bytes(PG_FUNCTION_ARGS pg_attribute_unused())
{
	MemoryContextCounters totals = {0};

	for (MemoryContext context = TopMemoryContext; context; context = next_context(context))
		context->methods->stats(context, NULL, NULL, &totals, false);
	PG_RETURN_INT64((int64) (totals.totalspace - totals.freespace));
}

/* The bytes from malloc that belong to no memory context, as those of a library do. */
PG_FUNCTION_INFO_V1(malloc_bytes);
Datum
malloc_bytes(PG_FUNCTION_ARGS pg_attribute_unused())
{
	fill_malloc_cache();

	struct mallinfo2 heap = mallinfo2();

	PG_RETURN_INT64(
		(int64) (heap.uordblks + heap.hblkhd - MemoryContextMemAllocated(TopMemoryContext, true)));
}

/* Shows that a leak would be noticed. */
PG_FUNCTION_INFO_V1(lose_bytes);
Datum
lose_bytes(PG_FUNCTION_ARGS)
{
	PG_RETURN_POINTER(PG_GETARG_BOOL(0) ? malloc(8) : MemoryContextAlloc(TopMemoryContext, 8));
}

static void
cancel(void)
{
	kill(MyProcPid, SIGINT);
}

/* Sends this process the signal of pg_cancel_backend after a number of seconds. */
PG_FUNCTION_INFO_V1(cancel_after);
Datum
cancel_after(PG_FUNCTION_ARGS)
{
	static TimeoutId timer = MAX_TIMEOUTS;

	if (timer == MAX_TIMEOUTS)
		timer = RegisterTimeout(USER_TIMEOUT, cancel);
	enable_timeout_at(timer, GetCurrentTimestamp() + (int64) (PG_GETARG_FLOAT8(0) * 1e6));
	PG_RETURN_VOID();
}
