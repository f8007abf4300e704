# What the bindings use of csrc/. The headers say what each thing means.
from libc.stdint cimport int8_t, uint8_t, uint16_t, uint32_t, uint64_t

cdef extern from "base/string.h" nogil:
    const uint32_t SP_NONE
    ctypedef enum sp_status:
        SP_OK, SP_NO_MEMORY, SP_INVALID, SP_DAMAGED, SP_LIMIT, SP_CALLBACK
    ctypedef struct sp_error:
        char message[256]
    ctypedef struct sp_pool:
        pass
    ctypedef struct sp_string:
        const char *at
        size_t size
    ctypedef struct sp_bytes:
        char *at
        uint32_t count
    ctypedef struct sp_ids:
        uint32_t *at
        uint32_t count
    ctypedef struct sp_strings:
        sp_ids ends
    void sp_pool_free(sp_pool *pool)
    uint64_t sp_hash(sp_string)
    sp_string sp_string_at(const sp_strings *strings, uint32_t id)

cdef extern from "base/machine.h" nogil:
    ctypedef enum sp_simd:
        pass
    sp_simd sp_widest_simd()

cdef extern from "source/table.h" nogil:
    ctypedef struct sp_cell:
        double number, second_number, date
        uint32_t identity, first_part
        uint16_t part_count
        uint8_t flags
    ctypedef struct sp_column:
        uint32_t filled, distinct
        uint8_t type, conventions, doubtful
    ctypedef struct cell_vector "":
        sp_cell *at
    ctypedef struct column_vector "":
        sp_column *at
        uint32_t count
    ctypedef struct sp_table:
        sp_pool pool
        uint32_t row_count, data_rows
        sp_strings names, texts
        column_vector columns
        cell_vector cells
        sp_ids parts
    sp_status sp_table_add_column(sp_table *, sp_string name, unsigned settled, unsigned conventions, sp_error *)
    sp_status sp_table_add_row(sp_table *, const sp_string *texts, sp_error *)
    sp_status sp_table_finish(sp_table *, unsigned usual, sp_error *)
    const uint32_t *sp_column_cells(const sp_table *, uint32_t column)

cdef extern from "source/graph.h" nogil:
    ctypedef struct byte_vector "":
        uint8_t *at
    ctypedef struct short_vector "":
        uint16_t *at
    ctypedef struct sp_graph:
        sp_pool pool
        sp_bytes notes
        sp_strings identifiers, properties
        byte_vector kinds
        sp_ids edge_ends, edge_targets
        short_vector edge_binaries
    sp_status sp_graph_add_fact(sp_graph *, const sp_string *terms, bint gives_type, sp_error *)
    sp_status sp_graph_add_name(sp_graph *, sp_string identifier, sp_string name, uint8_t rank, sp_error *)
    sp_status sp_graph_finish(sp_graph *, sp_string notes, sp_error *)
    sp_status sp_graph_open(sp_graph *, sp_string file, sp_error *)
    sp_status sp_graph_save(const sp_graph *, sp_pool *, sp_bytes *out, sp_error *)
    uint32_t sp_node_count(const sp_graph *)
    uint32_t sp_first_edge(const sp_graph *, uint32_t node)
    uint32_t sp_find_node(const sp_graph *, sp_string identifier)
    sp_string sp_node_name(const sp_graph *, uint32_t node)

cdef extern from "prolog/facts.h" nogil:
    enum: SP_PROLOG_NUMBER, SP_PROLOG_COMPOUND
    ctypedef struct sp_prolog:
        uint8_t kind
        uint32_t arity
        sp_string name
        double number
        sp_prolog **arguments
    ctypedef struct sp_prolog_reader:
        uint32_t variable_count
        sp_string *names
    ctypedef struct sp_clause:
        sp_prolog *head
        sp_prolog *body
    ctypedef struct clause_vector "":
        sp_clause *at
    ctypedef struct sp_facts:
        sp_pool pool
        clause_vector clauses
        uint32_t own_clauses
    bint sp_has_functor(const sp_prolog *, const char *name, uint32_t arity)
    sp_status sp_facts_read(sp_facts *, sp_string text, sp_error *)

cdef extern from "include/semparse.h" nogil:
    ctypedef struct semparse_call:
        const char *question
        const char *phrase
        const char *const *forms
        size_t form_count
        int (*emit)(semparse_call *, const char *text, double value)
    ctypedef int (*semparse_plugin)(semparse_call *, void *context) noexcept

cdef extern from "api/engine.h" nogil:
    ctypedef enum sp_value_type:
        SP_TEXT_VALUE, SP_NUMBER_VALUE, SP_DATE_VALUE, SP_TRUTH_VALUE
    ctypedef struct sp_value:
        sp_value_type type
        uint32_t text
        double number
    ctypedef struct sp_reading:
        uint32_t form, derivation, first_value, value_count
        bint has_answer
        double confidence, score
    ctypedef struct value_vector "":
        sp_value *at
    ctypedef struct reading_vector "":
        sp_reading *at
        uint32_t count
    ctypedef struct sp_result:
        sp_strings texts
        sp_bytes draft
        value_vector values
        reading_vector readings
        uint32_t chart
        uint64_t actions, featurized
        double ms
    ctypedef struct sp_source:
        const sp_table *table
        const sp_graph *graph
        const sp_facts *facts
    ctypedef struct sp_request:
        sp_string question
        sp_source source
        uint32_t readings
        bint explain
        uint64_t max_actions
        double max_ms
    ctypedef struct sp_example:
        uint32_t id
        sp_request request
        const sp_string *answer
        uint32_t answer_count
        sp_string form
    ctypedef struct sp_outcome:
        float reward, best_reward
        bint fell_back
    ctypedef struct sp_workspace:
        sp_pool pool
        sp_result result
    enum: SP_DIMENSIONS
    ctypedef struct sp_vector:
        pass
    ctypedef struct vector_vector "":
        sp_vector *at
        uint32_t count
    ctypedef struct sp_word_vectors:
        sp_ids spellings
        vector_vector vectors
    ctypedef struct sp_model:
        sp_word_vectors vectors
        sp_pool pool
        sp_bytes settings, grammar
    sp_status sp_model_create(sp_model *, sp_string settings, sp_string grammar, sp_error *)
    sp_status sp_model_open(sp_model *, sp_string file, sp_string settings, sp_string grammar, sp_error *)
    sp_status sp_model_unfreeze(sp_model *, sp_error *)
    sp_status sp_model_save(const sp_model *, sp_workspace *, bint as_checkpoint, sp_error *)
    sp_status sp_model_parse(const sp_model *, sp_workspace *, const sp_request *, sp_error *)
    sp_status sp_model_list(const sp_model *, sp_workspace *, sp_error *)
    sp_status sp_run_form(sp_workspace *, sp_string form, sp_source, sp_error *)
    sp_status sp_model_train(sp_model *, sp_workspace *, sp_string stage, const sp_example *, sp_outcome *, sp_error *)
    sp_status sp_check_template(sp_workspace *, sp_string text, uint32_t slots, sp_error *)
    sp_status sp_model_plug_in(sp_model *, sp_string name, bint is_feature, semparse_plugin, void *context, sp_error *)
    sp_status sp_read_prolog(sp_workspace *, sp_string text, sp_prolog_reader *, sp_prolog **term, sp_error *)
    sp_status sp_model_mix(sp_model *, const sp_model *const *parts, uint32_t count, sp_error *)
