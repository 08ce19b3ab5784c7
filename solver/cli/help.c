/* The usage, a command's help, and the man page. */
#include "cli/cli.h"

static const char exit_status[] = "0 done or stopped on request, 1 the run failed, 2 bad input.";

void fr_print_usage(const fr_command *commands, FILE *to)
{
    fputs("fluxrope solves two-fluid plasmas and gas flow implicitly, and lets you steer them live.\n\nUsage:\n", to);
    for (const fr_command *command = commands; command->name; command++)
        fprintf(to, "  fluxrope %-8s %-40s %s\n", command->name, command->arguments, command->summary);
    fprintf(to, "\nTry 'fluxrope run gem --view --hold', or 'fluxrope COMMAND --help'.\nExit status: %s\n",
            exit_status);
}

void fr_print_help(const fr_command *command)
{
    printf("Usage: fluxrope %s %s\nTo %s.\n%s%s", command->name, command->arguments, command->summary,
           command->details[0] == '\n' ? "" : "\n", command->details);
}

static void print_roff(const char *text)
{
    for (; *text; text++) {
        if (*text == '-')
            fputs("\\-", stdout);
        else if (*text == '\'')
            fputs("\\(aq", stdout);
        else if (*text == '\\')
            fputs("\\e", stdout);
        else
            putchar(*text);
    }
}

void fr_print_man_page(const fr_command *commands)
{
    static const char *const variables[][2] = {
        {"FLUXROPE_MEMORY", "The GB that a run may count on, if that is less than the system says."},
        {"FLUXROPE_SIMD", "The build of the CPU's kernels; 'fluxrope --version' lists them."},
        {"FLUXROPE_PARAVIEW", "Stands for --paraview."},
        {"FLUXROPE_CATALYST_INTERVAL", "The simulated time between the outputs of the shipped pipelines."},
        {"FLUXROPE_REMOTE_PROGRAM", "The command that starts fluxrope on the far side of HOST:RUN."},
        {"XDG_RUNTIME_DIR", "Where your runs' sockets are listed."}};

    puts(".TH FLUXROPE 1 \"\" \"fluxrope " FR_VERSION "\"\n"
         ".SH NAME\nfluxrope \\- a plasma and gas solver that you can steer while it runs\n"
         ".SH SYNOPSIS\n.B fluxrope\n.I COMMAND\n.RI [ ARGUMENTS ]\n.br\n.B fluxrope \\-\\-version\n.SH COMMANDS");
    for (const fr_command *command = commands; command->name; command++) {
        printf(".SS %s ", command->name);
        print_roff(command->arguments);
        printf("\nTo %s.\n.PP\n.nf\n", command->summary);
        print_roff(command->details + (command->details[0] == '\n'));
        puts(".fi");
    }

    puts(".SH ENVIRONMENT");
    for (int i = 0; i < FR_COUNT(variables); i++) {
        printf(".TP\n.B %s\n", variables[i][0]);
        print_roff(variables[i][1]);
        putchar('\n');
    }
    printf(".SH EXIT STATUS\n%s\n.SH SEE ALSO\nThe manual, in share/doc/fluxrope of this installation.\n", exit_status);
}
