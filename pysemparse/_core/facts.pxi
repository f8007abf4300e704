cdef object from_prolog(const sp_prolog *term):
    """A variable is an int, a number a float, and anything else (name, *arguments). A list is a list."""
    cdef uint32_t i
    if term.kind != SP_PROLOG_COMPOUND:
        return term.number if term.kind == SP_PROLOG_NUMBER else term.arity
    items = []
    while sp_has_functor(term, "[|]", 2):
        items.append(from_prolog(term.arguments[0]))
        term = term.arguments[1]
    if items or sp_has_functor(term, "[]", 0):
        return items
    return (to_str(term.name), *[from_prolog(term.arguments[i]) for i in range(term.arity)])


def read_prolog(text):
    """One term, and the names of its variables."""
    cdef Workspace own = Workspace()
    cdef sp_prolog_reader reader
    cdef sp_prolog *term
    cdef sp_error error
    check(sp_read_prolog(&own.workspace, borrow(text), &reader, &term, &error), &error)
    return from_prolog(term), [to_str(reader.names[i]) for i in range(reader.variable_count)]


cdef class Facts(Source):
    cdef sp_facts facts
    cdef readonly str text

    def __init__(self, str text):
        cdef sp_error error
        self.text = text
        check(sp_facts_read(&self.facts, borrow(text), &error), &error)
        self.source.facts = &self.facts

    def __dealloc__(self):
        sp_pool_free(&self.facts.pool)

    def __reduce__(self):
        return Facts, (self.text,)

    def __len__(self):
        return self.facts.own_clauses

    def clauses(self):
        """The head of each, and whether it is a fact."""
        return [
            (from_prolog(self.facts.clauses.at[i].head), self.facts.clauses.at[i].body == NULL)
            for i in range(self.facts.own_clauses)
        ]
