#include "pg/call.h"

#include <math.h>

#include "miscadmin.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "pg/rows.h"
#include "pg/settings.h"
#include "pg/snapshot.h"

static void *
resize_block(Host *host, void *block, size_t size)
{
	CallWatcher *watcher = ((Call *) host)->watcher;

	if (!AllocHugeSizeIsValid(size))
		return NULL;
	if (watcher)
		watcher->grow(watcher, block ? size - Min(size, GetMemoryChunkSpace(block)) : size);
	if (block)
		return repalloc_huge(block, size);
	return MemoryContextAllocExtended(((Call *) host)->memory, size,
									  MCXT_ALLOC_HUGE | MCXT_ALLOC_NO_OOM);
}

static void
release_block(Host *host, void *block)
{
	(void) host;
	pfree(block);
}

static void
raise_fault(Host *host, const Fault *fault)
{
	static const int states[] = {[FAULT_VALUE] = ERRCODE_INVALID_PARAMETER_VALUE,
								 [FAULT_SYNTAX] = ERRCODE_INVALID_TEXT_REPRESENTATION,
								 [FAULT_RANGE] = ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE,
								 [FAULT_UNSUPPORTED] = ERRCODE_FEATURE_NOT_SUPPORTED,
								 [FAULT_LIMIT] = ERRCODE_PROGRAM_LIMIT_EXCEEDED,
								 [FAULT_MEMORY] = ERRCODE_OUT_OF_MEMORY};

	(void) host;
	ereport(ERROR, errcode(states[fault->kind]), errmsg("%s", fault->message),
			fault->detail ? errdetail("%s", fault->detail) : 0,
			fault->hint ? errhint("%s", fault->hint) : 0);
}

static void
send_notice(Host *host, const char *message)
{
	(void) host;
	ereport(NOTICE, errmsg("%s", message));
}

static void
report_progress(Call *call)
{
	TimestampTz now = GetCurrentTimestamp();
	const char *stage = call->watcher ? call->watcher->stage : call->host.stage;
	double share_done = call->watcher ? call->watcher->share_done : call->host.share_done;

	if (!TimestampDifferenceExceeds(call->last_report, now, progress_interval_milliseconds))
		return;
	call->last_report = now;

	char *function = get_func_name(call->fcinfo->flinfo->fn_oid);

	if (isnan(share_done))
		ereport(NOTICE, errmsg("%s: still %s", function, stage));
	else
		ereport(NOTICE, errmsg("%s: %s, %.0f%% done", function, stage,
							   floor(100 * fmin(share_done, 0.99))));
	pfree(function);
}

static void
poll_server(Host *host)
{
	Call *call = (Call *) host;

	CHECK_FOR_INTERRUPTS();
	if (call->watcher)
		call->watcher->poll(call->watcher);
	if (call->fcinfo && host->stage && progress_interval_milliseconds > 0)
		report_progress(call);
}

static const HostServices services = {resize_block, release_block, GetMemoryChunkSpace,
									  raise_fault,	send_notice,   poll_server};

/* The call is not on the stack, where a longjmp would leave its changes undefined. */
static Call *
begin_call(FunctionCallInfo fcinfo)
{
	Call *call = palloc(sizeof(Call));

	*call = (Call){
		.host = {.services = &services, .memory_limit = (size_t) memory_limit_kilobytes * 1024},
		.fcinfo = fcinfo,
		.memory = CurrentMemoryContext};
	return call;
}

Datum
call_for_rows(FunctionCallInfo fcinfo, void (*body)(Call *, Host *))
{
	/* After an error, the context goes with its parent. */
	MemoryContext caller = MemoryContextSwitchTo(
		AllocSetContextCreate(CurrentMemoryContext, "resilience call", ALLOCSET_DEFAULT_SIZES));
	Call *call = begin_call(fcinfo);

	call->last_report = GetCurrentTimestamp();
	host_progress(&call->host, "working", NAN);
	PG_TRY();
	{
		bool renewed = snapshot_renew(call);

		rows_begin(call);
		body(call, &call->host);
		if (renewed)
			PopActiveSnapshot();
	}
	PG_FINALLY();
	{
		host_finish(&call->host);
	}
	PG_END_TRY();
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(call->memory);
	return (Datum) 0;
}

Datum
call_for_value(FunctionCallInfo fcinfo, Datum (*body)(FunctionCallInfo, Host *))
{
	Call *call = begin_call(fcinfo);
	volatile Datum result = 0;

	PG_TRY();
	{
		result = body(fcinfo, &call->host);
	}
	PG_FINALLY();
	{
		host_finish(&call->host);
	}
	PG_END_TRY();
	pfree(call);
	return result;
}

void
call_in_worker(void (*body)(Call *, void *), void *argument)
{
	Call *call = begin_call(NULL);

	PG_TRY();
	{
		body(call, argument);
	}
	PG_FINALLY();
	{
		host_finish(&call->host);
	}
	PG_END_TRY();
}
