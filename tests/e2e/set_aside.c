/* set_aside FOLDER STEP ASIDE makes that one call, so that a test can kill it at each of its system calls. */
#include "store/extracts.h"

#include <stdlib.h>

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    fr_error err;
    if (fr_extracts_set_aside(argv[1], strtol(argv[2], NULL, 10), argv[3], &err) == FR_OK)
        return 0;
    fprintf(stderr, "%s\n", err.message);
    return 1;
}
