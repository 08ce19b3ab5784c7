#include "client/steering.h"

#include "client/roles.h"

#include <math.h>
#include <string.h>

static double value_of(const fr_session *session, const char *name)
{
    return fr_number_of(fr_session_param(session, name), "value");
}

/* A value that is beyond the bounds already may only come back. */
static double bounded(double wanted, double now, double least, double most)
{
    const double low = fmin(now, least), high = fmax(now, most);
    return fmin(high, fmax(low, wanted));
}

double fr_most_cfl(const fr_session *session)
{
    return fr_session_is_steady(session) ? 1e5 : 200;
}

bool fr_step_is_automatic(const fr_session *session)
{
    const char *scheme = fr_text_of(fr_session_param(session, "time.scheme"), "value");
    const bool is_explicit = !strncmp(scheme, "rk", 2);
    return value_of(session, "time.tolerance") > 0 && !is_explicit;
}

double fr_present_cfl(const fr_session *session)
{
    const double asked = value_of(session, "time.cfl"), reported = fr_number_of(session->status, "cfl");
    const bool follows_dt = value_of(session, "time.dt") > 0 || fr_step_is_automatic(session) || !(asked > 0);
    if (follows_dt && reported > 0 && !fr_session_awaits(session, FR_ASK_SET))
        return reported;
    return asked;
}

void fr_steer_cfl(fr_session *session, double factor)
{
    const double now = fr_present_cfl(session);
    fr_session_set(session, "time.cfl", json_real(bounded(factor * now, now, FR_LEAST_CFL, fr_most_cfl(session))));
}

void fr_toggle_automatic_step(fr_session *session)
{
    const double usual = 1e-3;
    if (fr_step_is_automatic(session))
        fr_steer_cfl(session, 1);
    else
        fr_session_set(session, "time.tolerance",
                       json_real(session->last_tolerance > 0 ? session->last_tolerance : usual));
}

void fr_steer_speed(fr_session *session, double factor)
{
    const double end = fr_number_of(session->status, "end"), pace = value_of(session, "time.pace");
    if (!(pace > 0) && factor >= 1) /* it is at full speed */
        return;

    const double measured = pace > 0 ? pace : fr_number_of(session->status, "time_rate");
    const double now = measured > 0 ? measured : end / 30;
    fr_session_set(session, "time.pace", json_real(fmin(end, fmax(end / 1000, factor * now))));
}

static void nudge(fr_session *session, fr_role role, double by, double least, double most)
{
    const char *name = fr_role_name(session, role);
    const double now = value_of(session, name);
    if (fr_session_param(session, name))
        fr_session_set(session, name, json_real(bounded(now + by, now, least, most)));
}

void fr_steer_angle(fr_session *session, double degrees)
{
    nudge(session, FR_ROLE_ANGLE_OF_ATTACK, degrees, -FR_MOST_ANGLE, FR_MOST_ANGLE);
}

void fr_steer_mach(fr_session *session, double by)
{
    nudge(session, FR_ROLE_MACH_NUMBER, by, FR_LEAST_MACH, FR_MOST_MACH);
}

void fr_steer_next_limiter(fr_session *session)
{
    const json_t *param = fr_session_param(session, "space.limiter"), *choices = json_object_get(param, "choices");
    const size_t count = json_array_size(choices);
    for (size_t i = 0; i < count; i++)
        if (json_equal(json_array_get(choices, i), json_object_get(param, "value"))) {
            json_t *next = json_array_get(choices, (i + 1) % count);
            fr_session_set(session, "space.limiter", json_incref(next));
            return;
        }
}

void fr_steer_out_of_step(fr_session *session)
{
    const double asked = fr_present_cfl(session), last = fr_number_of(session->status, "cfl");
    fr_session_command(session, "pause");
    fr_session_set(session, "time.cfl", json_real(last > 0 ? fmin(last, asked / 4) : asked / 4));
    fr_session_command(session, "resume");
}

void fr_steer_rewind(fr_session *session, double step)
{
    fr_session_ask(session, FR_ASK_REWIND, json_pack("{sf}", "step", step));
}

void fr_steer_back(fr_session *session)
{
    const double step = fr_number_of(session->status, "step");
    fr_steer_rewind(session, fmax(0, floor(fmin(step - 1, 0.9 * step))));
}
