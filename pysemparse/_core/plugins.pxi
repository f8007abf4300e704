cdef class PythonPlugin:
    """Lets the core call a Python function, which gives (text, value) pairs."""

    cdef object function

    def __init__(self, function):
        self.function = function


# An exception cannot cross the core, so it waits here, in the thread that will raise it.
cdef object raised = _thread._local()


cdef int call_python(semparse_call *call, void *context) noexcept with gil:
    try:
        forms = [call.forms[i].decode("utf-8", "replace") for i in range(call.form_count)]
        function = (<PythonPlugin>context).function
        for text, value in function(call.question.decode("utf-8", "replace"), call.phrase.decode("utf-8", "replace"), forms):
            if call.emit(call, borrow(text).at, value):
                return 1
        return 0
    except BaseException as error:
        raised.error = error
        return 1
