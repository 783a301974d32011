#include "clock.h"

#include <avr/interrupt.h>
#include <util/atomic.h>

#define COUNTS_PER_US (F_CPU / 8 / 1000000)

// It starts just short of the wrap, so that a fault there shows at once and not after 71 minutes.
#define FIRST_STAMP (UINT32_MAX - 4000000)

static volatile uint32_t last_tick = FIRST_STAMP;

ISR(TIMER1_COMPA_vect)
{
    last_tick += TICK_US;
}

void clock_start(void)
{
    TCCR1A = 0;
    TCCR1B = _BV(WGM12) | _BV(CS11); // count eighths of F_CPU, and start again after OCR1A
    OCR1A = TICK_US * COUNTS_PER_US - 1;
    TCNT1 = 0;
    TIMSK1 = _BV(OCIE1A);
}

uint32_t clock_now(void)
{
    uint32_t now;
    ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
        uint16_t us = TCNT1 / COUNTS_PER_US;
        // A tick may await its interrupt. A low count was read after it, a high one before.
        if (bit_is_set(TIFR1, OCF1A) && us < TICK_US / 2)
            us += TICK_US;
        now = last_tick + us;
    }
    return now;
}
