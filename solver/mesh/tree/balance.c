#include "mesh/tree/balance.h"

#include "mesh/tree/division.h"

/* Into balance->spread. */
static void find_highest_around(const fr_balance *b, const uint8_t *levels)
{
    memset(b->at_nodes, 0, (size_t)b->node_count);
    for (int cell = 0; cell < b->forest->count; cell++)
        for (int k = b->start[cell]; k < b->start[cell + 1]; k++)
            if (levels[cell] > b->at_nodes[b->nodes[k]])
                b->at_nodes[b->nodes[k]] = levels[cell];

    for (int cell = 0; cell < b->forest->count; cell++) {
        uint8_t highest = 0;
        for (int k = b->start[cell]; k < b->start[cell + 1]; k++)
            highest = b->at_nodes[b->nodes[k]] > highest ? b->at_nodes[b->nodes[k]] : highest;
        b->spread[cell] = highest;
    }
}

/* Raises each to within one of its neighbours'. Returns whether any has changed. */
static bool raise_to_neighbours(const fr_balance *b, uint8_t *levels)
{
    bool has_changed = false;
    find_highest_around(b, levels);
    for (int cell = 0; cell < b->forest->count; cell++)
        if (b->spread[cell] > levels[cell] + 1) {
            levels[cell] = b->spread[cell] - 1;
            has_changed = true;
        }
    return has_changed;
}

static int lowest_image(const fr_mesh *mesh, int node)
{
    int lowest = node;
    for (int image = mesh->node_twin[node]; image != node; image = mesh->node_twin[image])
        lowest = image < lowest ? image : lowest;
    return lowest;
}

/* What a cell lacks of the deepest level falls by one from neighbour to neighbour, as levels do. */
static void find_deepest(const fr_balance *b, const fr_mesh *mesh)
{
    bool is_spreading = false;
    uint8_t *lacking = b->deepest;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const bool is_stuck = b->forest->levels[cell] == 0 && !fr_cell_can_split(mesh, cell);
        lacking[cell] = is_stuck ? FR_MAX_TREE_LEVEL : 0;
        is_spreading |= is_stuck;
    }
    while (is_spreading)
        is_spreading = raise_to_neighbours(b, lacking);

    for (int cell = 0; cell < mesh->cell_count; cell++)
        b->deepest[cell] = FR_MAX_TREE_LEVEL - lacking[cell];
}

fr_status fr_balance_init(fr_balance *balance, const fr_mesh *mesh, const fr_forest *forest, int dim, fr_pool *pool,
                          fr_error *err)
{
    const int cells = mesh->cell_count;
    const size_t touches = (size_t)mesh->cell_start[cells] + (size_t)(mesh->levels ? mesh->hanging_start[cells] : 0);
    *balance = (fr_balance){.forest = forest,
                            .dim = dim,
                            .node_count = mesh->node_count,
                            .start = FR_NEW(pool, int, cells + 1),
                            .nodes = FR_NEW(pool, int, touches),
                            .deepest = FR_NEW(pool, uint8_t, cells),
                            .starts_family = FR_NEW(pool, bool, cells),
                            .at_nodes = FR_NEW(pool, uint8_t, mesh->node_count),
                            .spread = FR_NEW(pool, uint8_t, cells)};
    FR_TRY(fr_pool_check(pool, err));

    for (int cell = 0; cell < cells; cell++) {
        const fr_cell_nodes on_cell = fr_mesh_nodes_on(mesh, cell);
        balance->start[cell + 1] = balance->start[cell] + on_cell.count;
        for (int k = 0; k < on_cell.count; k++)
            balance->nodes[balance->start[cell] + k] = lowest_image(mesh, on_cell.nodes[k]);
    }
    fr_forest_find_families(forest, dim, balance->starts_family);
    find_deepest(balance, mesh);
    return FR_OK;
}

bool fr_balance_holds(const fr_balance *balance)
{
    find_highest_around(balance, balance->forest->levels);
    for (int cell = 0; cell < balance->forest->count; cell++)
        if (balance->spread[cell] > balance->forest->levels[cell] + 1)
            return false;
    return true;
}

void fr_balance_widen(const fr_balance *balance, uint8_t *levels)
{
    find_highest_around(balance, levels);
    memcpy(levels, balance->spread, (size_t)balance->forest->count);
}

/* A cell is merged only with all its siblings. */
static void keep_broken_families(const fr_balance *b, uint8_t *targets)
{
    const uint8_t *levels = b->forest->levels;
    for (int cell = 0; cell < b->forest->count;) {
        const int members = b->starts_family[cell] ? 1 << b->dim : 1;
        bool merges = b->starts_family[cell];
        for (int i = cell; i < cell + members; i++)
            merges &= targets[i] < levels[i];
        for (int i = cell; !merges && i < cell + members; i++)
            targets[i] = targets[i] < levels[i] ? levels[i] : targets[i];
        cell += members;
    }
}

static uint8_t highest_target(const fr_balance *b, int cell)
{
    const uint8_t now = b->forest->levels[cell];
    return now < b->deepest[cell] ? now + 1 : now;
}

void fr_balance_settle(const fr_balance *balance, uint8_t *levels)
{
    for (int cell = 0; cell < balance->forest->count; cell++) {
        const int now = balance->forest->levels[cell];
        if (levels[cell] > now)
            levels[cell] = highest_target(balance, cell);
        else if (levels[cell] < now)
            levels[cell] = (uint8_t)(now - 1);
    }

    do
        keep_broken_families(balance, levels);
    while (raise_to_neighbours(balance, levels));

    /* A cell that was out of balance at a node catches up by one level at a time, which keeps the balance at faces. */
    for (int cell = 0; cell < balance->forest->count; cell++)
        if (levels[cell] > highest_target(balance, cell))
            levels[cell] = highest_target(balance, cell);
}
