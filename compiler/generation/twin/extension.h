/* The extension module for Python. It holds the interpreter's lock, so it shares one scratch. */

#define MOST_LISTED 10000000 /* values in one domain, so that an endless one is an error */

static PyObject *argument_error, *limit_error, *enum_type;
static PyObject *named_values[ARGUMENTS + 1]; /* for each argument, a dict from name to value */

/* Raises ArgumentError. A position of -1 is none. */
static int refuse(const char *name, Py_ssize_t position, const char *wanted, PyObject *given)
{
    PyErr_Clear();
    if (position < 0)
        PyErr_Format(argument_error, "%s: expected %s, not %.60R", name, wanted, given);
    else
        PyErr_Format(argument_error, "%s[%zd]: expected %s, not %.60R", name, position, wanted,
                     given);
    return -1;
}

/* Python's or NumPy's. */
static int is_boolean(PyObject *given)
{
    return PyBool_Check(given) || !strncmp(Py_TYPE(given)->tp_name, "numpy.bool", 10);
}

static int is_member(PyObject *given)
{
    return PyObject_TypeCheck(given, (PyTypeObject *)enum_type);
}

static int read_value(int a, Py_ssize_t position, PyObject *given, unsigned char *row)
{
    PyObject *number = NULL;
    long long value;
    int overflow, column;
    if (is_member(given)) {
        PyObject *name = PyObject_GetAttrString(given, "name");
        if (!name)
            return -1;
        number = PyDict_GetItem(named_values[a], name);
        Py_DECREF(name);
    }
    if (!number && PyUnicode_Check(given))
        number = PyDict_GetItem(named_values[a], given);
    Py_XINCREF(number);
    if (!number && is_boolean(given))
        number = PyLong_FromLong(PyObject_IsTrue(given));
    else if (!number)
        number = PyNumber_Index(given);
    if (!number)
        return refuse(arguments[a].name, position,
                      PyDict_Size(named_values[a]) ? "an integer or a name" : "an integer", given);
    value = PyLong_AsLongLongAndOverflow(number, &overflow);
    Py_DECREF(number);
    if (overflow)
        return refuse(arguments[a].name, position, "an integer of 64 bits", given);
    if ((column = column_of(&arguments[a], value)) >= 0)
        row[column] = 1;
    return 0;
}

static int read_range(int a, PyObject *given, unsigned char *row)
{
    for (int j = 0; j < arguments[a].columns; j++) {
        PyObject *value = PyLong_FromLongLong(value_at(&arguments[a], j));
        const int has = value ? PySequence_Contains(given, value) : -1;
        Py_XDECREF(value);
        if (has < 0)
            return -1;
        row[j] = (unsigned char)has;
    }
    return 0;
}

static int read_domain(int a, Py_ssize_t position, PyObject *given, unsigned char *row, int ground)
{
    PyObject *items, *item;
    int status = 0;
    if (ground || PyLong_Check(given) || PyUnicode_Check(given) || is_member(given))
        return read_value(a, position, given, row);
    if (PyRange_Check(given))
        return read_range(a, given, row);
    if (PyBytes_Check(given) || PyDict_Check(given) || !(items = PyObject_GetIter(given))) {
        PyErr_Clear();
        return read_value(a, position, given, row);
    }
    for (long count = 0; !status && (item = PyIter_Next(items)); count++) {
        if (count == MOST_LISTED) {
            PyErr_Format(limit_error, "a domain of %s lists too many values", arguments[a].name);
            status = -1;
        } else if (is_boolean(item))
            status = refuse(arguments[a].name, position, "values rather than a mask", given);
        else
            status = read_value(a, position, item, row);
        Py_DECREF(item);
    }
    Py_DECREF(items);
    return PyErr_Occurred() ? -1 : 0;
}

/* A string is a sequence only where values are named by characters. */
static int is_sequence(int a, PyObject *given)
{
    PyObject *name;
    Py_ssize_t place = 0;
    if (!PyUnicode_Check(given))
        return !PyBytes_Check(given) && !PyDict_Check(given) && !PyAnySet_Check(given);
    if (PyUnicode_GetLength(given) > 1 && PyDict_GetItem(named_values[a], given))
        return 0;
    while (PyDict_Next(named_values[a], &place, &name, NULL))
        if (PyUnicode_GetLength(name) == 1)
            return 1;
    return 0;
}

static int read_argument(int a, PyObject *given, unsigned char *cells, int ground)
{
    const Argument *argument = &arguments[a];
    PyObject *items, *item;
    Py_ssize_t count = 0;
    if (!argument->is_sequence)
        return read_domain(a, -1, given, cells, ground);
    if (PyObject_CheckBuffer(given)) {
        Py_buffer view;
        if (PyObject_GetBuffer(given, &view, PyBUF_STRIDES) == 0) {
            count = view.ndim - 1;
            PyBuffer_Release(&view);
        }
        PyErr_Clear();
        if (count)
            return refuse(argument->name, -1, "a list of domains, as a matrix is ambiguous", given);
    }
    if (!is_sequence(a, given) || !(items = PyObject_GetIter(given)))
        return refuse(argument->name, -1, "a sequence", given);
    for (; count <= argument->rows && !PyErr_Occurred() && (item = PyIter_Next(items)); count++) {
        if (count < argument->rows)
            read_domain(a, count, item, cells + count * argument->columns, ground);
        Py_DECREF(item);
    }
    Py_DECREF(items);
    if (!PyErr_Occurred() && count != argument->rows)
        PyErr_Format(argument_error, "%s: expected %d positions, not %s", argument->name,
                     argument->rows, count < argument->rows ? "fewer" : "more");
    return PyErr_Occurred() ? -1 : 0;
}

/* As a filter's verdict, but -1 comes with an exception. */
static int checked(int verdict)
{
    if (verdict == OUT_OF_WORK)
        PyErr_SetString(limit_error, "this search passes the limit on its work. Generate the "
                                     "file again with a greater graph_size");
    return verdict;
}

static int read_and_narrow(PyObject *given, PyObject *named, unsigned char *cells, int ground)
{
    Py_ssize_t unread = PyTuple_Size(given) + (named ? PyDict_Size(named) : 0);
    for (int a = 0; a < ARGUMENTS; a++) {
        PyObject *one = named ? PyDict_GetItemString(named, arguments[a].name) : NULL;
        one = a < PyTuple_Size(given) ? PyTuple_GetItem(given, a) : one;
        unread -= one != NULL;
        if (!one || one == Py_None)
            memset(cells + arguments[a].cell, 1, (size_t)arguments[a].rows * arguments[a].columns);
        else if (read_argument(a, one, cells + arguments[a].cell, ground) < 0)
            return -1;
    }
    if (unread) {
        PyErr_SetString(PyExc_TypeError, "an argument is repeated, or is no variable of the call");
        return -1;
    }
    return checked(rule_filter_cells(cells, NULL));
}

/* Appends a new reference, and gives it up. Returns the list, or NULL once that is released. */
static PyObject *appended(PyObject *list, PyObject *item)
{
    if (!item || PyList_Append(list, item) < 0)
        Py_CLEAR(list);
    Py_XDECREF(item);
    return list;
}

static PyObject *values_of(const Argument *argument, const unsigned char *row)
{
    PyObject *list = PyList_New(0);
    for (int j = 0; list && j < argument->columns; j++)
        if (row[j])
            list = appended(list, PyLong_FromLongLong(value_at(argument, j)));
    return list;
}

static PyObject *domains_of(const unsigned char *cells)
{
    PyObject *domains = PyDict_New();
    for (int a = 0; domains && a < ARGUMENTS; a++) {
        const Argument *argument = &arguments[a];
        const unsigned char *own = cells + argument->cell;
        PyObject *list = argument->is_sequence ? PyList_New(0) : values_of(argument, own);
        for (int row = 0; list && argument->is_sequence && row < argument->rows; row++)
            list = appended(list, values_of(argument, own + row * argument->columns));
        if (!list || PyDict_SetItemString(domains, argument->name, list) < 0)
            Py_CLEAR(domains);
        Py_XDECREF(list);
    }
    return domains;
}

static PyObject *answer(PyObject *given, PyObject *named, int ground)
{
    unsigned char *cells = (unsigned char *)PyMem_Calloc(RULE_CELLS + 1, 1);
    PyObject *found = NULL;
    int verdict;
    if (!cells)
        return PyErr_NoMemory();
    verdict = read_and_narrow(given, named, cells, ground);
    if (ground && verdict == FILTERED && DECIDES == 0)
        PyErr_SetString(limit_error, "this is a relaxation: it cannot confirm a solution");
    else if (ground && verdict >= 0)
        found = PyBool_FromLong(verdict);
    else if (verdict >= 0)
        found = verdict ? domains_of(cells) : Py_BuildValue("");
    PyMem_Free(cells);
    return found;
}

static PyObject *python_check(PyObject *Py_UNUSED(self), PyObject *given, PyObject *named)
{
    return answer(given, named, 1);
}

static PyObject *python_propagate(PyObject *Py_UNUSED(self), PyObject *given, PyObject *named)
{
    return answer(given, named, 0);
}

#ifdef RULE_VALUES
static int filter_view(const Py_buffer *view)
{
    const char *format = view->format ? view->format + strspn(view->format, "@=<>!") : "B";
    const int is_matrix =
        view->ndim == 2 && view->shape[0] == RULE_POSITIONS && view->shape[1] == RULE_VALUES;
    if (view->itemsize != 1 || !format[0] || !strchr("?Bbc", format[0]))
        PyErr_Format(argument_error, "mask: expected a format of one byte, not '%s'", format);
    else if (!is_matrix && (view->ndim != 1 || view->len != RULE_POSITIONS * RULE_VALUES))
        PyErr_Format(argument_error, "mask: expected the shape (%d, %d)", RULE_POSITIONS,
                     RULE_VALUES);
    else if (!PyBuffer_IsContiguous(view, 'C'))
        PyErr_SetString(argument_error, "mask: its rows must follow each other, without gaps");
    else if (view->readonly)
        PyErr_SetString(argument_error, "mask: it is read-only, and filter writes to it");
    else
        return checked(rule_filter((unsigned char *)view->buf));
    return -1;
}

static PyObject *python_mask(PyObject *Py_UNUSED(self), PyObject *mask)
{
    Py_buffer view;
    int verdict;
    if (PyObject_GetBuffer(mask, &view, PyBUF_RECORDS_RO) < 0) {
        refuse("mask", -1, "a bytearray or an array of bytes", mask);
        return NULL;
    }
    verdict = filter_view(&view);
    PyBuffer_Release(&view);
    return verdict < 0 ? NULL : PyBool_FromLong(verdict);
}
#else
static PyObject *python_mask(PyObject *Py_UNUSED(self), PyObject *Py_UNUSED(mask))
{
    PyErr_SetString(argument_error, no_mask);
    return NULL;
}
#endif

static PyMethodDef methods[] = {
    {"check", (PyCFunction)(void (*)(void))python_check, METH_VARARGS | METH_KEYWORDS,
     "Whether the call has a solution with these values."},
    {"propagate", (PyCFunction)(void (*)(void))python_propagate, METH_VARARGS | METH_KEYWORDS,
     "The values that belong to a solution, by argument; None if there is none."},
    {"filter", python_mask, METH_O,
     "Clear the cells of the values that belong to no solution; False if there is none."},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {
    PyModuleDef_HEAD_INIT, "rule_", "A propagator generated by treille.", -1, methods,
    NULL, NULL, NULL, NULL,
};

static int read_names(void)
{
    for (int a = 0; a < ARGUMENTS; a++) {
        if (!(named_values[a] = PyDict_New()))
            return -1;
        for (int k = first_names[a]; k < first_names[a + 1]; k++) {
            PyObject *name = PyUnicode_DecodeUTF8(value_names[k], name_sizes[k], "surrogatepass");
            PyObject *value = PyLong_FromLong(k - first_names[a]);
            const int status = name && value ? PyDict_SetItem(named_values[a], name, value) : -1;
            Py_XDECREF(name);
            Py_XDECREF(value);
            if (status < 0)
                return -1;
        }
    }
    return 0;
}

static PyObject *new_error(PyObject *module, const char *name, PyObject *base)
{
    PyObject *error = PyErr_NewException(name, base, NULL);
    return PyModule_AddObjectRef(module, strchr(name, '.') + 1, error) < 0 ? NULL : error;
}

PyMODINIT_FUNC PyInit_rule_(void)
{
    PyObject *enums = PyImport_ImportModule("enum"), *module = NULL, *error;
    enum_type = enums ? PyObject_GetAttrString(enums, "Enum") : NULL;
    Py_XDECREF(enums);
    if (!enum_type || read_names() < 0 || !(module = PyModule_Create(&definition)))
        return NULL;
    if (!(error = new_error(module, "rule_.Error", NULL))
        || !(argument_error = new_error(module, "rule_.ArgumentError", error))
        || !(limit_error = new_error(module, "rule_.LimitError", error))
#ifdef RULE_VALUES
        || PyModule_AddIntConstant(module, "POSITIONS", RULE_POSITIONS) < 0
        || PyModule_AddIntConstant(module, "VALUES", RULE_VALUES) < 0
#endif
        || PyModule_AddObjectRef(module, "EXACT", RULE_EXACT ? Py_True : Py_False) < 0)
        Py_CLEAR(module);
    return module;
}
