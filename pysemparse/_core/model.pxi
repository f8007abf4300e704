cdef object text_in(const sp_result *result, uint32_t text):
    return None if text == SP_NONE else to_str(sp_string_at(&result.texts, text))


cdef object value_in(const sp_result *result, uint32_t index):
    cdef sp_value value = result.values.at[index]
    if value.type != SP_NUMBER_VALUE:
        return text_in(result, value.text)
    return int(value.number) if value.number == floor(value.number) and fabs(value.number) < 1e15 else value.number


cdef tuple unpack(const sp_result *result):
    """(readings, actions, featurized, ms, chart), each reading being
    (form, answer, confidence, score, derivation)."""
    cdef sp_reading reading
    cdef uint32_t i, j
    readings = []
    for i in range(result.readings.count):
        reading = result.readings.at[i]
        answer = None
        if reading.has_answer:
            answer = [value_in(result, reading.first_value + j) for j in range(reading.value_count)]
        readings.append(
            (text_in(result, reading.form), answer, reading.confidence, reading.score, text_in(result, reading.derivation))
        )
    return readings, result.actions, result.featurized, result.ms, text_in(result, result.chart)


cdef object record(type cls, tuple values):
    """A frozen dataclass, made without its __init__, which takes longer than a small parse."""
    made = cls.__new__(cls)
    for i, name in enumerate(<tuple>cls.__slots__):
        PyObject_GenericSetAttr(made, name, values[i])
    return made


def as_parses(question, tuple result):
    """At least one, though it may be the empty parse."""
    stats = record(Stats, result[1:4])
    return [
        record(Parse, (question, answer, form, confidence, stats, None))
        for form, answer, confidence, _, _ in result[0] or [(None, None, 0.0, None, None)]
    ]


cdef class Workspace:
    cdef sp_workspace workspace

    def __dealloc__(self):
        sp_pool_free(&self.workspace.pool)


cdef sp_request request_for(question, Source source) except *:
    cdef sp_request request
    memset(&request, 0, sizeof(request))
    request.question = borrow(question)
    if source is not None:
        request.source = source.source
    return request


def run_form(form, Source source not None):
    cdef Workspace own = Workspace()
    cdef sp_string text = borrow(form)
    cdef sp_error error
    cdef sp_status status
    with nogil:
        status = sp_run_form(&own.workspace, text, source.source, &error)
    check(status, &error)
    return unpack(&own.workspace.result)


def spelling_hash(word):
    return <uint32_t>sp_hash(borrow(word))


def check_template(text, uint32_t slots):
    cdef Workspace own = Workspace()
    cdef sp_error error
    check(sp_check_template(&own.workspace, borrow(text), slots, &error), &error)


cdef class Model:
    """An opened model, or with no `file` a new one to train."""

    cdef sp_model model
    cdef readonly bytes file
    cdef list borrowed  # kept alive for the core
    cdef list idle  # workspaces; a call takes one, so each thread has its own

    def __init__(self, bytes file, str settings="", str grammar=""):
        cdef sp_error error
        self.file = file
        self.borrowed = []
        self.idle = []
        if file is None:
            check(sp_model_create(&self.model, borrow(settings), borrow(grammar), &error), &error)
        else:
            check(sp_model_open(&self.model, sp_string(file, len(file)), borrow(settings), borrow(grammar), &error), &error)

    def __dealloc__(self):
        sp_pool_free(&self.model.pool)

    cdef Workspace take_workspace(self):
        return self.idle.pop() if self.idle else Workspace()

    @property
    def settings(self):
        return to_str(sp_string(self.model.settings.at, self.model.settings.count))

    @property
    def grammar(self):
        return to_str(sp_string(self.model.grammar.at, self.model.grammar.count))

    def plug_in(self, str name, bint is_feature, function, uintptr_t context=0):
        """`function` is a Python callable, or the address of a semparse_plugin."""
        cdef semparse_plugin pointer = call_python
        cdef sp_error error
        if callable(function):
            self.borrowed.append(PythonPlugin(function))
            context = <uintptr_t><void *>self.borrowed[-1]
        else:
            pointer = <semparse_plugin><uintptr_t>function
        check(sp_model_plug_in(&self.model, borrow(name), is_feature, pointer, <void *>context, &error), &error)

    def parse(self, question, Source source, uint32_t readings=1, bint explain=False, uint64_t max_actions=0, double max_ms=0):
        cdef sp_request request = request_for(question, source)
        cdef Workspace own = self.take_workspace()
        cdef sp_error error
        cdef sp_status status
        request.readings = readings
        request.explain = explain
        request.max_actions = max_actions
        request.max_ms = max_ms
        with nogil:
            status = sp_model_parse(&self.model, &own.workspace, &request, &error)
        check(status, &error)
        result = unpack(&own.workspace.result)
        self.idle.append(own)
        return result

    @property
    def vectors(self):
        """The words' hashes, sorted, and then their vectors."""
        cdef size_t count = self.model.vectors.spellings.count
        if not count:
            return b""
        return (<char *>self.model.vectors.spellings.at)[:4 * count] + (<char *>self.model.vectors.vectors.at)[:SP_DIMENSIONS * count]

    @vectors.setter
    def vectors(self, bytes packed):
        cdef size_t count = len(packed) // (4 + SP_DIMENSIONS)
        self.borrowed.append(packed)
        self.model.vectors.spellings.at = <uint32_t *><char *>packed
        self.model.vectors.vectors.at = <sp_vector *>(<char *>packed + 4 * count)
        self.model.vectors.spellings.count = self.model.vectors.vectors.count = count

    def learned(self):
        cdef Workspace own = Workspace()
        cdef sp_error error
        check(sp_model_list(&self.model, &own.workspace, &error), &error)
        return unpack(&own.workspace.result)[0]

    def save(self, bint as_checkpoint=False):
        cdef Workspace own = Workspace()
        cdef sp_error error
        check(sp_model_save(&self.model, &own.workspace, as_checkpoint, &error), &error)
        return own.workspace.result.draft.at[:own.workspace.result.draft.count]

    def unfreeze(self):
        cdef sp_error error
        check(sp_model_unfreeze(&self.model, &error), &error)

    def mix(self, list parts):
        cdef Buffer pointers = Buffer(len(parts), sizeof(void *))
        cdef sp_error error
        for i, part in enumerate(parts):
            (<sp_model **>pointers.at)[i] = &(<Model?>part).model
        check(sp_model_mix(&self.model, <const sp_model *const *>pointers.at, len(parts), &error), &error)

    def train(self, str stage, uint32_t id=0, question="", Source source=None, tuple answer=(), str form=""):
        """Gives (reward, best reward, whether it fell back, readings)."""
        cdef Buffer items = borrow_all(answer)
        cdef sp_example example = sp_example(id, request_for(question, source), <sp_string *>items.at, len(answer), borrow(form))
        cdef sp_string stage_name = borrow(stage)
        cdef Workspace own = self.take_workspace()
        cdef sp_outcome outcome
        cdef sp_error error
        cdef sp_status status
        with nogil:
            status = sp_model_train(&self.model, &own.workspace, stage_name, &example, &outcome, &error)
        check(status, &error)
        readings = unpack(&own.workspace.result)[0]
        self.idle.append(own)
        return outcome.reward, outcome.best_reward, outcome.fell_back, readings
