/* The pitch that the viewer hears in a probe's signal. */
#include "support.h"

#include "outreach/pitch.h"

static const double frequency = 0.8645;

/* A faint wave that is twenty times as fast lies on it, as light's does on a whistler. */
static double signal_at(double time)
{
    return 3 + sin(2 * M_PI * frequency * time + 1) + 0.03 * sin(41 * M_PI * frequency * time);
}

TEST(the_pitch_is_right_or_silent_at_any_pace)
{
    static const double spacings[] = {1e-4, 2e-3, 0.03, 0.1};
    for (int i = 0; i < FR_COUNT(spacings); i++) {
        fr_pitch pitch = {0};
        for (int k = 0; k * spacings[i] < 8; k++) {
            const double time = (k + 0.3 * sin(k)) * spacings[i];
            fr_pitch_hear(&pitch, time, signal_at(time));
            if (time > 1.3)
                EXPECT_NEAR(pitch.frequency, frequency, 0.01 * frequency);
            else if (time > 0.4 && pitch.frequency > 0)
                EXPECT_NEAR(pitch.frequency, frequency, 0.05 * frequency);
        }
    }
}

TEST(growth_and_a_constant_are_silent)
{
    fr_pitch growing = {0}, constant = {0};
    for (int k = 0; k < 1000; k++) {
        fr_pitch_hear(&growing, k, exp(0.002 * k));
        fr_pitch_hear(&constant, k, 5);
        EXPECT(growing.frequency == 0 && constant.frequency == 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_pitch_is_right_or_silent_at_any_pace),
        cmocka_unit_test(growth_and_a_constant_are_silent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
