// Builds a table in memory, and asks it a question: ask MODEL
#include <semparse.h>

#include <iostream>
#include <memory>
#include <stdexcept>

template <class Handle, class Make, class... Arguments>
auto own(void (*release)(Handle *), Make make, Arguments... arguments) {
    Handle *handle;
    semparse_error error;
    if (make(arguments..., &handle, &error)) throw std::runtime_error(error.message);
    return std::unique_ptr<Handle, decltype(release)>(handle, release);
}

int main(int argc, char **argv) try {
    const char *names[] = {"Product", "Price"};
    const char *cells[] = {"Kettle", "39", "Toaster", "25", "Blender", "64"};
    auto model = own(semparse_model_free, semparse_model_open, argc > 1 ? argv[1] : nullptr);
    auto table = own(semparse_source_free, semparse_table_create, names, 2, cells, 3);
    auto result = own(semparse_result_free, semparse_result_create);

    semparse_error error;
    semparse_value value;
    if (semparse_parse(model.get(), table.get(), "which product is cheapest?", result.get(), &error) ||
        semparse_result_value(result.get(), 0, &value, &error))
        throw std::runtime_error(error.message);
    if (value.text) std::cout << value.text << '\n';
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 2;
}
