cdef class Source:
    """What a question is asked of."""

    cdef sp_source source


cdef class Table(Source):
    cdef sp_table table

    def __init__(self, list columns, rows, unsigned usual):
        """Each column is (name, settled conventions, conventions); each row is as wide."""
        cdef sp_error error
        cdef sp_status status
        cdef Py_ssize_t i, width = len(columns)
        cdef Buffer buffer = Buffer(width, sizeof(sp_string))
        cdef sp_string *texts = <sp_string *>buffer.at
        cdef list row
        for name, settled, conventions in columns:
            check(sp_table_add_column(&self.table, borrow(name), settled, conventions, &error), &error)
        for row in rows:
            for i in range(width):
                texts[i] = borrow(row[i])
            check(sp_table_add_row(&self.table, texts, &error), &error)
        with nogil:
            status = sp_table_finish(&self.table, usual, &error)
        check(status, &error)
        self.source.table = &self.table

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
