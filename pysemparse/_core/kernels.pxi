# Single kernels, for the tests that hold them to their Python twins and for the benchmarks.

cdef extern from "api/kernels.h" nogil:
    enum: SP_MAX_SEQUENCE, SP_MAX_LEMMA
    ctypedef struct sp_tokens:
        sp_bytes key
    ctypedef struct sp_word:
        int word_class
    ctypedef struct word_vector "":
        sp_word *at
        uint32_t count
    ctypedef struct sp_sentence:
        sp_bytes folded
        sp_tokens tokens
        word_vector words
    ctypedef struct sp_match:
        uint32_t target
        uint16_t start, end
        uint8_t kind
    ctypedef struct sp_matches:
        sp_match *at
        uint32_t count
    ctypedef struct sp_sequence:
        const uint16_t *at
        uint32_t count
    ctypedef struct sp_neighbor:
        uint32_t id, distance
    ctypedef struct sp_neighbor_index:
        pass
    ctypedef struct sp_stream:
        void *head
        uint32_t size
    ctypedef struct sp_action:
        sp_stream stream
        double weight, gradient
    ctypedef struct action_vector "":
        sp_action *at
        uint32_t count
    ctypedef struct sp_agenda:
        action_vector actions
    ctypedef struct sp_bench:
        sp_agenda agenda
        sp_pool pool
        sp_sentence sentence
        sp_matches matches
        sp_neighbor_index neighbors
    sp_status sp_bench_read(sp_bench *, sp_string, const sp_table *, sp_error *)
    sp_status sp_bench_add_neighbor(sp_bench *, sp_sequence, uint32_t id, sp_error *)
    sp_status sp_bench_update(sp_bench *, const uint32_t *, const float *, uint32_t, float rate, float l1, sp_error *)
    sp_status sp_bench_freeze(sp_bench *, bint averaged, sp_error *)
    float sp_bench_dot(const sp_bench *, const uint32_t *, uint32_t)
    sp_status sp_bench_fill_cell(sp_bench *, float *, uint32_t count, uint32_t beam, sp_error *)
    sp_status sp_bench_fill_agenda(sp_bench *, float *, const uint32_t *, uint32_t, bint samples, sp_error *)
    sp_status sp_bench_step(sp_bench *, double epsilon, double uniform, float **taken, sp_error *)
    sp_string sp_token_text(const sp_tokens *, uint32_t)
    sp_string sp_lemma(sp_string, char *)
    uint32_t sp_edit_distance(sp_string, sp_string)
    uint32_t sp_neighbors_find(const sp_neighbor_index *, sp_sequence, uint32_t most, sp_simd, sp_neighbor *)

cdef extern from "text/dates.h" nogil:
    ctypedef struct sp_number:
        double value
    sp_number sp_scan_number_words(sp_string, size_t)


def simd_paths():
    """Those that this machine can run, widest last."""
    return ["portable", "avx2"][:<int>sp_widest_simd() + 1]


def edit_distance(bytes a, bytes b):
    if len(a) > 64:
        raise ValueError("the first text is too long")
    return sp_edit_distance(sp_string(a, len(a)), sp_string(b, len(b)))


def spelled_number(str text):
    return sp_scan_number_words(borrow(text), 0).value


cdef sp_sequence sequence_of(symbols, uint16_t *buffer) except *:
    cdef uint32_t count = 0
    for symbol in symbols[:SP_MAX_SEQUENCE]:
        buffer[count] = symbol
        count += 1
    return sp_sequence(buffer, count)


cdef class Kernels:
    cdef sp_bench bench
    cdef sp_error error
    cdef float[::1] scores  # of the agenda's streams

    def __dealloc__(self):
        sp_pool_free(&self.bench.pool)

    def words(self, question):
        """Each token's text, lemma and class."""
        cdef char buffer[SP_MAX_LEMMA]
        cdef sp_string token
        check(sp_bench_read(&self.bench, borrow(question), NULL, &self.error), &self.error)
        found = []
        for i in range(self.bench.sentence.words.count):
            token = sp_token_text(&self.bench.sentence.tokens, i)
            found.append((to_str(token), to_str(sp_lemma(token, buffer)), self.bench.sentence.words.at[i].word_class))
        return found

    def matches(self, question, Table table not None):
        """Each match's first token, end token, cell and kind."""
        cdef sp_match *at
        check(sp_bench_read(&self.bench, borrow(question), &table.table, &self.error), &self.error)
        at = self.bench.matches.at
        return [
            (at[i].start, at[i].end, to_str(sp_string_at(&table.table.texts, at[i].target)), at[i].kind)
            for i in range(self.bench.matches.count)
        ]

    def store_questions(self, sequences):
        cdef uint16_t buffer[SP_MAX_SEQUENCE]
        for id, symbols in enumerate(sequences):
            check(sp_bench_add_neighbor(&self.bench, sequence_of(symbols, buffer), id, &self.error), &self.error)

    def nearest(self, symbols, uint32_t most, int path):
        """The (id, distance) of each, nearest first."""
        cdef uint16_t buffer[SP_MAX_SEQUENCE]
        cdef Buffer out = Buffer(most, sizeof(sp_neighbor))
        cdef sp_neighbor *found = <sp_neighbor *>out.at
        if not 0 <= path <= <int>sp_widest_simd():
            raise ValueError("this machine has no such SIMD path")
        count = sp_neighbors_find(&self.bench.neighbors, sequence_of(symbols, buffer), most, <sp_simd>path, found)
        return [(found[i].id, found[i].distance) for i in range(count)]

    def update(self, const uint32_t[::1] keys, const float[::1] values, float rate, float l1):
        count = min(keys.shape[0], values.shape[0])
        check(sp_bench_update(&self.bench, &keys[0], &values[0], count, rate, l1, &self.error), &self.error)

    def freeze(self, bint averaged):
        check(sp_bench_freeze(&self.bench, averaged, &self.error), &self.error)

    def dot(self, const uint32_t[::1] keys):
        return sp_bench_dot(&self.bench, &keys[0], keys.shape[0])

    def fill_cell(self, float[::1] scores, uint32_t beam):
        check(sp_bench_fill_cell(&self.bench, &scores[0], scores.shape[0], beam, &self.error), &self.error)

    def fill_agenda(self, float[::1] scores, const uint32_t[::1] sizes, bint samples):
        cdef Py_ssize_t i, total = 0
        for i in range(sizes.shape[0]):
            total += sizes[i]
        if total != scores.shape[0]:
            raise ValueError("the sizes do not add up to the scores")
        self.scores = scores
        check(sp_bench_fill_agenda(&self.bench, &scores[0], &sizes[0], sizes.shape[0], samples, &self.error), &self.error)

    def step(self, double epsilon=0, double uniform=-1, Py_ssize_t times=1):
        """The place of the last score taken."""
        cdef float *taken = NULL
        for _ in range(times):
            check(sp_bench_step(&self.bench, epsilon, uniform, &taken, &self.error), &self.error)
        return None if taken == NULL else taken - &self.scores[0]

    def actions(self):
        """For each that has been scored: the place of its score, its stream's size, its weight and its gradient."""
        cdef sp_action *at = self.bench.agenda.actions.at
        return [
            (<float *>at[i].stream.head - &self.scores[0], at[i].stream.size, at[i].weight, at[i].gradient)
            for i in range(self.bench.agenda.actions.count)
        ]
