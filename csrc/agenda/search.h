/* The state of one parse of a question about a graph, and the steps that `beam` and `agenda` share
   (Berant and Liang 2015, sections 3 to 5).

   A rule's children stand in order, and any words between them are skipped, as are those around a
   root. Types are checked against the graph's schema as derivations are built, and only the roots
   that could win are executed. */
#pragma once

#include "agenda/agenda.h"
#include "agenda/question.h"
#include "chart/chart.h"
#include "model/memo.h"

#define SP_GRAPH_FUNCTIONS " template entities binaries types bridge join intersect others "
typedef enum {
    SP_TEMPLATE,
    SP_LEX_ENTITY,
    SP_LEX_BINARY,
    SP_LEX_TYPE,
    SP_BRIDGE,
    SP_JOIN_CHILDREN,
    SP_INTERSECT,
    SP_LEAVE_OUT_TOPIC,
    SP_PLUGGED_IN,
} sp_graph_function;

typedef struct {
    uint32_t beam;   /* K */
    uint32_t roots;  /* the agenda stops at this many */
    uint32_t rivals; /* the most forms that are run, outside training */
    double alpha;    /* 0 for no pruning by probability */
    float hop_cost;  /* of each join past the first, before anything is learned */
    bool is_lazy, has_binary_and_lemma, has_rank_weights;
} sp_span_options;

/* A chart cell: a category over a span. Root has one cell, whatever the span. */
typedef struct sp_span_cell {
    sp_chart_cell beam;
    uint16_t start, end;
    struct sp_span_cell *next; /* of its category */
} sp_span_cell;

/* One result of a semantic function, before it is built. */
typedef struct {
    float key; /* the part of its score that is known cheaply, by which its stream is sorted */
    uint32_t choice;
} sp_option;

/* Sorted only as far as any stream has read. */
typedef struct {
    sp_option *at;
    uint32_t count, sorted;
} sp_options;

/* What a plug-in gave. */
typedef struct {
    const sp_form *template;
    uint64_t name;
    float score;
} sp_supplied;

typedef struct sp_span_search {
    const sp_model *model;
    const sp_grammar *grammar;
    const uint8_t *category_order; /* in which a span's cells are filled */
    const sp_ids *uses;            /* for each category, the rules that have it as a child */
    sp_span_options options;
    sp_workspace *workspace;
    const sp_graph *graph;
    sp_string text;
    sp_executor executor;
    sp_graph_question question;

    bool is_useful[SP_MAX_RULES]; /* triggered, and on some way to a root */
    sp_span_cell *cells[SP_MAX_CATEGORIES];
    /* Takes each stream that a semantic function gives. */
    void (*offer)(struct sp_span_search *search, sp_stream stream);
    sp_agenda agenda;
    void *driver; /* the state of whichever algorithm is running */

    sp_options **sequels; /* for each binary, once asked for */
    float *priors;        /* likewise; NAN until then */
    SP_VECTOR(sp_supplied) supplied;
    sp_roots roots;
    sp_map executed; /* meaning -> a place in `forms` */
    SP_VECTOR(const sp_form *) forms;
    sp_memo memo;
} sp_span_search;

/* Links the question. */
void sp_span_search_start(sp_span_search *search, const sp_lexicon *lexicon,
                          const sp_request *request);

/* Empties the chart, and offers the streams of the terminal rules. */
void sp_apply_terminal_rules(sp_span_search *search);
/* Offers the stream of a rule's semantic function on some children, unless it is empty. */
void sp_apply_rule(sp_span_search *search, uint32_t rule, const sp_derivation *first,
                   const sp_derivation *second);
/* An sp_advance. */
void sp_advance_stream(void *search, sp_stream *stream);
/* The signature that a stream's head would have, had it made another choice. */
uint32_t sp_signature_with(const sp_derivation *head, uint32_t choice);

sp_span_cell *sp_cell_of(sp_span_search *search, const sp_derivation *derivation);

/* The executed form of a derivation. */
const sp_form *sp_form_of(sp_span_search *search, const sp_derivation *derivation);

/* Fixed-order parsing (section 4), and Algorithm 1 with the best action at each step (section
   5). */
void sp_parse_in_fixed_order(sp_span_search *search);
void sp_parse_by_agenda(sp_span_search *search);
/* Algorithm 1's parts, for imitation.c. */
bool sp_agenda_is_done(sp_span_search *search);
void sp_execute_action(sp_span_search *search, const sp_derivation *derivation);

static inline const sp_rule *sp_rule_of(const sp_span_search *search, const sp_derivation *d) {
    return &search->grammar->rules.at[d->rule];
}
