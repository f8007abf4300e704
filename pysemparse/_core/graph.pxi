cdef class Graph(Source):
    cdef sp_graph graph
    cdef const uint8_t[::1] file  # what an opened graph borrows

    def __dealloc__(self):
        sp_pool_free(&self.graph.pool)

    def __reduce__(self):
        return Graph, (), self.save()

    def __setstate__(self, file):
        self.open(file)

    cdef int require(self, bint finished) except -1:
        if (self.source.graph != NULL) != finished:
            raise Error("the graph is not finished" if finished else "the graph is already finished")
        return 0

    def add_facts(self, triples, roles):
        """`roles[property]` is the rank of a name, -1 for a plain fact, or -2 for a type."""
        cdef sp_string terms[3]
        cdef sp_error error
        cdef int role
        self.require(False)
        for subject, predicate, target in triples:
            terms[0], terms[1], terms[2] = borrow(subject), borrow(predicate), borrow(target)
            role = roles[predicate]
            if role < 0:
                check(sp_graph_add_fact(&self.graph, terms, role == -2, &error), &error)
            else:
                check(sp_graph_add_name(&self.graph, terms[0], terms[2], role, &error), &error)

    def finish(self, str notes):
        cdef sp_string text = borrow(notes)
        cdef sp_error error
        cdef sp_status status
        self.require(False)
        with nogil:
            status = sp_graph_finish(&self.graph, text, &error)
        check(status, &error)
        self.source.graph = &self.graph

    def open(self, const uint8_t[::1] file):
        cdef sp_error error
        self.require(False)
        self.file = file
        check(sp_graph_open(&self.graph, sp_string(<const char *>&file[0], file.shape[0]), &error), &error)
        self.source.graph = &self.graph

    def save(self):
        cdef Workspace own = Workspace()
        cdef sp_bytes *out = &own.workspace.result.draft
        cdef sp_error error
        self.require(True)
        check(sp_graph_save(&self.graph, &own.workspace.pool, out, &error), &error)
        return out.at[:out.count]

    @property
    def notes(self):
        return to_str(sp_string(self.graph.notes.at, self.graph.notes.count))

    @property
    def node_count(self):
        return sp_node_count(&self.graph)

    @property
    def fact_count(self):
        return self.graph.edge_targets.count // 2

    def properties(self):
        return [to_str(sp_string_at(&self.graph.properties, i)) for i in range(self.graph.properties.ends.count)]

    def find(self, identifier):
        self.require(True)
        cdef uint32_t node = sp_find_node(&self.graph, borrow(identifier))
        return None if node == SP_NONE else node

    def node(self, uint32_t node):
        """Its identifier, name and kind, and the (property, object) of each fact that it is the subject of."""
        self.require(True)
        if node >= sp_node_count(&self.graph):
            raise IndexError("no such node")
        facts = [
            (self.graph.edge_binaries.at[edge] // 2, to_str(sp_string_at(&self.graph.identifiers, self.graph.edge_targets.at[edge])))
            for edge in range(sp_first_edge(&self.graph, node), self.graph.edge_ends.at[node])
            if self.graph.edge_binaries.at[edge] % 2
        ]
        identifier = to_str(sp_string_at(&self.graph.identifiers, node))
        return identifier, to_str(sp_node_name(&self.graph, node)), self.graph.kinds.at[node], facts
