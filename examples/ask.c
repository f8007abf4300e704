/* Asks one question of a CSV file: ask MODEL TABLE QUESTION */
#include <semparse.h>
#include <stdio.h>

int main(int argc, char **argv) {
    semparse_model *model = NULL;
    semparse_source *table = NULL;
    semparse_result *result = NULL;
    semparse_summary summary = {0};
    semparse_error error = {"usage: ask MODEL TABLE QUESTION"};

    int failed = argc != 4 || semparse_model_open(argv[1], &model, &error) ||
                 semparse_table_open(argv[2], ',', &table, &error) ||
                 semparse_result_create(&result, &error) ||
                 semparse_parse(model, table, argv[3], result, &error) ||
                 semparse_result_summary(result, &summary, &error);
    for (size_t i = 0; !failed && i < summary.value_count; i++) {
        semparse_value value;
        if ((failed = semparse_result_value(result, i, &value, &error))) break;
        if (value.text) puts(value.text);
        else printf("%.15g\n", value.number);
    }
    if (failed) fprintf(stderr, "%s\n", error.message);

    semparse_result_free(result);
    semparse_source_free(table);
    semparse_model_free(model);
    return failed ? 2 : 0;
}
