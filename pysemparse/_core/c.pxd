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
    ctypedef struct sp_request:
        sp_string question
        sp_source source
        uint32_t readings
        bint explain
    ctypedef struct sp_example:
        uint32_t id
        sp_request request
        const sp_string *answer
        uint32_t answer_count
    ctypedef struct sp_outcome:
        float reward, best_reward
        bint fell_back
    ctypedef struct sp_workspace:
        sp_pool pool
        sp_result result
    ctypedef struct sp_model:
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
