#include "core/components/query.h"

#include "core/components/elimination.h"
#include "core/components/layers.h"

/* The roots are those of the gates from first_gate on, and then that of the evidence. */
typedef struct Diagrammed
{
	Host *host;
	Query *query;
	Compiled compiled;
	int32_t first_gate;
	int32_t gate_count;
	Outcome *level_chances;
	Scaled *chances; /* by Diagram, for the nodes below `weighed` */
	size_t capacity;
	uint32_t weighed;
} Diagrammed;

bool
query_fits_elimination(Host *host, const Query *query)
{
	Elimination *elimination = elimination_plan(host, query->piece, query->observations, INFINITY);

	if (!elimination)
		return false;
	elimination_free(elimination);
	return true;
}

bool
query_by_elimination(Host *host, Query *query, double most_work)
{
	Elimination *elimination = elimination_plan(host, query->piece, query->observations, most_work);
	Outcome neutral = {scaled(1), scaled(1)};

	if (!elimination)
		return false;

	Outcome top = elimination_forward(elimination, query->inputs);

	query->possible = top.fails.digits != 0 || top.works.digits != 0;
	if (query->top_only)
		query->answers[query->piece->input_count + query->piece->gate_count - 1] = top;
	else
		elimination_backward(elimination, query->likelihood ? *query->likelihood : neutral,
							 query->answers);
	elimination_free(elimination);
	return true;
}

static Diagram *
evidence_of(const Diagrammed *self)
{
	return &self->compiled.roots[self->gate_count];
}

/* Makes room for the chances of all nodes, if there is any: another method may need less. */
static bool
can_weigh(Diagrammed *self)
{
	size_t needed = 2 * (size_t) self->compiled.store->node_count;
	size_t affordable = self->capacity + host_memory_left(self->host) / 8 * 7 / sizeof(Scaled);

	if (needed <= self->capacity)
		return true;
	if (needed > affordable)
		return false;
	self->capacity = needed + (affordable - needed < needed ? affordable - needed : needed) / 4;
	self->chances = host_resize(self->host, self->chances, self->capacity, sizeof(Scaled));
	return true;
}

/* Follows can_weigh. */
static Scaled
chance_that(Diagrammed *self, Diagram diagram)
{
	const Diagrams *store = self->compiled.store;

	self->chances[DIAGRAM_FALSE] = scaled(0);
	self->chances[DIAGRAM_TRUE] = scaled(1);
	for (; self->weighed < store->node_count; self->weighed++)
	{
		const DiagramNode *node = &store->nodes[self->weighed];
		Outcome own = self->level_chances[node->level];

		for (Diagram negated = 0; negated < 2; negated++)
			self->chances[2 * self->weighed + negated] =
				scaled_plus(scaled_times(own.fails, self->chances[node->high ^ negated]),
							scaled_times(own.works, self->chances[node->low ^ negated]));
		host_tick(self->host, 8);
	}
	return self->chances[diagram];
}

static void
collect(Diagrammed *self)
{
	diagrams_collect(self->compiled.store, self->compiled.roots, (size_t) self->gate_count + 1);
	self->weighed = 1;
}

/* The evidence and a root, or its negation. Collects garbage, so only the roots stay valid. */
static Diagram
with_evidence(Diagrammed *self, int32_t root, bool negated)
{
	Diagrams *store = self->compiled.store;
	Diagram both = DIAGRAM_TOO_LARGE;

	for (int attempt = 0; attempt < 2 && both == DIAGRAM_TOO_LARGE; attempt++)
	{
		if (attempt > 0 || diagrams_crowded(store))
			collect(self);
		both = diagram_and(store, *evidence_of(self), self->compiled.roots[root] ^ negated);
		if (both != DIAGRAM_TOO_LARGE && !can_weigh(self))
			both = DIAGRAM_TOO_LARGE;
	}
	return both;
}

/* The likelihood becomes one more input, on a last level, with which the top must agree. */
static void
set_levels(Diagrammed *self, const Outcome *inputs)
{
	Compiled *compiled = &self->compiled;
	size_t count = (size_t) ++compiled->level_count;

	compiled->levels = host_resize(self->host, compiled->levels, count, sizeof(Level));
	compiled->levels[count - 1] = (Level){self->query->piece->input_count, 0};
	self->level_chances = NEW(self->host, Outcome, count);
	for (size_t i = 0; i < count; i++)
	{
		Level level = compiled->levels[i];

		self->level_chances[i] = level.input == NO_INPUT
									 ? (Outcome){scaled(level.chance), scaled(1 - level.chance)}
									 : inputs[level.input];
	}
}

/* Adds a gate that holds when all observed gates are as observed, and compiles it with the rest. */
static bool
compile_gates(Diagrammed *self, int64_t most_work)
{
	Host *host = self->host;
	Piece piece = *self->query->piece;
	PieceGate *gates = NEW(host, PieceGate, (size_t) piece.gate_count + 1);
	Literal *facts = NEW(host, Literal, (size_t) piece.gate_count);
	Literal *wanted = NEW(host, Literal, (size_t) self->gate_count + 1);
	int32_t fact_count = 0;

	for (int32_t i = 0; i < piece.gate_count; i++)
	{
		Observation seen = self->query->observations[piece.input_count + i];

		gates[i] = piece.gates[i];
		if (seen != UNOBSERVED)
			facts[fact_count++] = literal_of(piece.input_count + i, seen == OBSERVED_WORKING);
	}
	gates[piece.gate_count++] = (PieceGate){{.kind = GATE_AND}, fact_count, facts};
	piece.gates = gates;
	for (int32_t i = 0; i <= self->gate_count; i++)
		wanted[i] = literal_of(piece.input_count + self->first_gate + i, false);

	bool fits =
		piece_compile(host, &piece, wanted, self->gate_count + 1, most_work, &self->compiled);

	host_free(host, gates);
	host_free(host, facts);
	host_free(host, wanted);
	return fits;
}

static bool
add_likelihood(Diagrammed *self)
{
	Diagrams *store = self->compiled.store;
	Diagram differs = diagram_xor(store, self->compiled.roots[self->gate_count - 1],
								  diagram_variable(store, self->compiled.level_count - 1));

	*evidence_of(self) = diagram_and(store, *evidence_of(self), diagram_not(differs));
	return *evidence_of(self) != DIAGRAM_TOO_LARGE;
}

/* Only the top's chance of working is used again; for others a difference is precise enough. */
static bool
answer_gates(Diagrammed *self)
{
	if (!can_weigh(self))
		collect(self);
	if (!can_weigh(self))
		return false;

	Query *query = self->query;
	Scaled total = chance_that(self, *evidence_of(self));

	query->possible = total.digits != 0;
	for (int32_t root = 0; root < self->gate_count && query->possible; root++)
	{
		int32_t node = query->piece->input_count + self->first_gate + root;
		Outcome *answer = &query->answers[node];

		if (query->observations[node] != UNOBSERVED)
			continue;

		Diagram failing = with_evidence(self, root, false);

		if (failing == DIAGRAM_TOO_LARGE)
			return false;
		answer->fails = chance_that(self, failing);
		answer->works =
			scaled_less(answer->fails, total) ? scaled_minus(total, answer->fails) : scaled(0);
		if (root < self->gate_count - 1)
			continue;

		Diagram working = with_evidence(self, root, true);

		if (working == DIAGRAM_TOO_LARGE)
			return false;
		answer->works = chance_that(self, working);
	}
	return true;
}

/* By Bayes' rule, from one pass back through the evidence. Uses up the diagrams. */
static void
answer_inputs(Diagrammed *self, const Outcome *inputs)
{
	int32_t count = self->query->piece->input_count;
	Influence *influences = NEW(self->host, Influence, (size_t) count + 1);

	self->compiled.roots[0] = *evidence_of(self);
	diagrams_collect(self->compiled.store, self->compiled.roots, 1);

	Layers *layers = layers_create(self->host, &self->compiled, count + 1);

	layers_evaluate(layers, inputs, influences, true);
	for (int32_t i = 0; i < count; i++)
		self->query->answers[i] =
			(Outcome){scaled_times(inputs[i].fails, influences[i].if_failed.fails),
					  scaled_times(inputs[i].works, influences[i].if_working.fails)};
	layers_free(layers);
	host_free(self->host, influences);
}

/* Uses up the diagrams. False if there is no room to work with them. */
static bool
answer_all(Diagrammed *self)
{
	Host *host = self->host;
	const Query *query = self->query;
	int32_t input_count = query->piece->input_count;
	Outcome *inputs = NEW(host, Outcome, (size_t) input_count + 1);

	for (int32_t i = 0; i < input_count; i++)
		inputs[i] = query->inputs[i];
	inputs[input_count] = query->likelihood ? *query->likelihood : (Outcome){.fails = scaled(1)};
	set_levels(self, inputs);

	bool fits = (!query->likelihood || add_likelihood(self)) && answer_gates(self);

	host_free(host, self->chances);
	host_free(host, self->level_chances);
	if (fits && !query->top_only)
		answer_inputs(self, inputs);
	else
		compiled_free(host, &self->compiled);
	host_free(host, inputs);
	return fits;
}

/* A store takes what memory it finds. If too little is left to weigh it, a smaller one is tried. */
bool
query_by_diagrams(Host *host, Query *query, int64_t most_work)
{
	for (size_t allowed = host_memory_left(host);; allowed /= 2)
	{
		Diagrammed self = {.host = host, .query = query, .weighed = 1};
		size_t held_back = host_memory_left(host) > allowed ? host_memory_left(host) - allowed : 0;

		self.first_gate = query->top_only ? query->piece->gate_count - 1 : 0;
		self.gate_count = query->piece->gate_count - self.first_gate;
		host_charge(host, held_back);

		bool compiled = compile_gates(&self, most_work);

		host_refund(host, held_back);
		if (!compiled)
			return false;
		if (answer_all(&self))
			return true;
		if (allowed < host_memory_left(host) / 3)
			return false;
	}
}
