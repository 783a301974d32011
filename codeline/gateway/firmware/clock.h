// Microseconds, in 32 bits that wrap.
#pragma once

#include <stdint.h>

#define TICK_US 1000 // the clock wakes the chip this often

void clock_start(void);
uint32_t clock_now(void);

// The difference of two times that are less than half a wrap apart.
static inline int32_t since(uint32_t later, uint32_t earlier)
{
    return (int32_t)(later - earlier);
}
