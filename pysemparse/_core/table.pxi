cdef class Source:
    """What a question is asked of."""

    cdef sp_source source


cdef class PackedColumns:
    """Columns of UTF-8 text as Arrow lays them out: each a pair of its offsets and its bytes."""

    cdef list buffers
    cdef Buffer offsets, texts
    cdef Py_ssize_t rows, width

    def __init__(self, list columns, Py_ssize_t rows):
        cdef const int64_t[::1] offsets
        cdef const uint8_t[::1] text
        cdef Py_ssize_t row
        self.buffers, self.rows, self.width = columns, rows, len(columns)
        self.offsets, self.texts = Buffer(self.width, sizeof(void *)), Buffer(self.width, sizeof(void *))
        for i in range(self.width):
            offsets, text = columns[i]
            if offsets.shape[0] <= rows or offsets[0] < 0 or offsets[rows] > text.shape[0]:
                raise Error("a column's offsets do not fit its text")
            for row in range(rows):
                if offsets[row] > offsets[row + 1]:
                    raise Error("a column's offsets are out of order")
            (<const int64_t **>self.offsets.at)[i] = &offsets[0]
            (<const uint8_t **>self.texts.at)[i] = &text[0]

    cdef sp_string text_at(self, Py_ssize_t row, Py_ssize_t column) noexcept:
        cdef const int64_t *offset = (<const int64_t **>self.offsets.at)[column] + row
        return sp_string((<const char **>self.texts.at)[column] + offset[0], offset[1] - offset[0])


cdef class Table(Source):
    cdef sp_table table

    def __init__(self, list columns, rows, unsigned usual):
        """Each column is (name, settled conventions, conventions); each row is as wide."""
        cdef sp_error error
        cdef sp_status status
        cdef Py_ssize_t i, at, width = len(columns)
        cdef Buffer buffer = Buffer(width, sizeof(sp_string))
        cdef sp_string *texts = <sp_string *>buffer.at
        cdef list row
        for name, settled, conventions in columns:
            check(sp_table_add_column(&self.table, borrow(name), settled, conventions, &error), &error)
        if isinstance(rows, PackedColumns) and (<PackedColumns>rows).width == width:
            for at in range((<PackedColumns>rows).rows):
                for i in range(width):
                    texts[i] = (<PackedColumns>rows).text_at(at, i)
                check(sp_table_add_row(&self.table, texts, &error), &error)
        else:
            for row in rows:
                for i in range(width):
                    texts[i] = borrow(row[i])
                check(sp_table_add_row(&self.table, texts, &error), &error)
        with nogil:
            status = sp_table_finish(&self.table, usual, &error)
        check(status, &error)
        self.source.table = &self.table

    def __reduce__(self):
        columns = [(name, 255, conventions) for name, _, conventions, *_ in self.columns()]
        return Table, (columns, [self.row(i) for i in range(self.table.row_count)], 0)

    def __dealloc__(self):
        sp_pool_free(&self.table.pool)

    @property
    def row_count(self):
        return self.table.row_count

    @property
    def data_rows(self):
        return self.table.data_rows

    def columns(self):
        """For each: its name, type, conventions, doubtful conventions, and filled and distinct cells."""
        cdef sp_column *column
        found = []
        for i in range(self.table.columns.count):
            column = &self.table.columns.at[i]
            name = to_str(sp_string_at(&self.table.names, i))
            found.append((name, column.type, column.conventions, column.doubtful, column.filled, column.distinct))
        return found

    cdef uint32_t cell_at(self, uint32_t row, uint32_t column) except? 0:
        if row >= self.table.row_count or column >= self.table.columns.count:
            raise IndexError("no such cell")
        return sp_column_cells(&self.table, column)[row]

    def row(self, uint32_t row):
        return [to_str(sp_string_at(&self.table.texts, self.cell_at(row, i))) for i in range(self.table.columns.count)]

    def cell(self, uint32_t row, uint32_t column):
        """Its number, second number, date, flags and parts."""
        cdef sp_cell *cell = &self.table.cells.at[self.cell_at(row, column)]
        parts = [
            to_str(sp_string_at(&self.table.texts, self.table.parts.at[cell.first_part + i]))
            for i in range(cell.part_count)
        ]
        return cell.number, cell.second_number, cell.date, cell.flags, parts
