#include "wire.h"

#include <avr/interrupt.h>
#include <string.h>
#include <util/crc16.h>

// The nearest that 16 MHz comes is 117,647 baud, 2.1 % fast. The Uno's bootloader runs at it too.
#define BAUD 115200
#define BAUD_TOL 3
#include <util/setbaud.h>

enum { FLAG = 0x7E, ESCAPE = 0x7D, FLIP = 0x20 };

#define FRAMED(fields) (1 + sizeof(fields) + 2) // with its type and CRC

// Each index has one writer, and wraps by itself.
static volatile struct {
    uint8_t bytes[256], head, tail;
} in, out;

ISR(USART_RX_vect)
{
    uint8_t byte = UDR0; // a byte that is garbled or dropped here fails its frame's CRC
    if ((uint8_t)(in.tail + 1) != in.head)
        in.bytes[in.tail++] = byte;
}

ISR(USART_UDRE_vect)
{
    if (out.head != out.tail)
        UDR0 = out.bytes[out.head++];
    else
        UCSR0B &= ~_BV(UDRIE0);
}

void wire_start(void)
{
    UCSR0A = USE_2X << U2X0;
    UCSR0C = _BV(UCSZ01) | _BV(UCSZ00); // 8N1
    UBRR0 = UBRR_VALUE;
    UCSR0B = _BV(RXEN0) | _BV(RXCIE0) | _BV(TXEN0);
}

static uint16_t crc_of(uint8_t type, const uint8_t *fields, uint8_t size)
{
    uint16_t crc = _crc_xmodem_update(0xFFFF, type);
    while (size--)
        crc = _crc_xmodem_update(crc, *fields++);
    return crc;
}

static uint8_t parse(const uint8_t *frame, uint8_t length, struct drive *drive)
{
    uint8_t type = frame[0];
    bool fits = (type == HELLO && length == FRAMED(struct hello)) ||
                (type == DRIVE && length == FRAMED(struct drive));
    if (!fits)
        return DAMAGED;
    uint16_t crc;
    memcpy(&crc, frame + length - sizeof crc, sizeof crc);
    if (crc != crc_of(type, frame + 1, length - 1 - sizeof crc))
        return DAMAGED;
    if (type == DRIVE)
        memcpy(drive, frame + 1, sizeof *drive);
    return type;
}

uint8_t wire_receive(struct drive *drive)
{
    static uint8_t frame[FRAMED(struct drive) + 1]; // one more, so that too long a frame shows
    static uint8_t length;
    static bool escaped;

    if (!wire_has_bytes())
        return NOTHING;
    uint8_t byte = in.bytes[in.head];
    in.head++;
    uint8_t heard = NOTHING;
    if (byte == FLAG) {
        heard = escaped ? DAMAGED : length ? parse(frame, length, drive) : NOTHING;
        length = 0;
    } else if (byte != ESCAPE && length < sizeof frame) {
        frame[length++] = escaped ? byte ^ FLIP : byte;
    }
    escaped = byte == ESCAPE;
    return heard;
}

bool wire_has_bytes(void)
{
    return in.head != in.tail;
}

static void put(uint8_t byte)
{
    out.bytes[out.tail] = byte;
    out.tail++; // only now may the interrupt see it
}

static void put_escaped(const void *bytes, uint8_t size)
{
    for (const uint8_t *byte = bytes; size--; byte++) {
        bool special = *byte == FLAG || *byte == ESCAPE;
        if (special)
            put(ESCAPE);
        put(special ? *byte ^ FLIP : *byte);
    }
}

void wire_send(uint8_t type, const void *fields, uint8_t size)
{
    uint16_t crc = crc_of(type, fields, size);
    put(FLAG);
    put_escaped(&type, sizeof type);
    put_escaped(fields, size);
    put_escaped(&crc, sizeof crc);
    put(FLAG);
    UCSR0B |= _BV(UDRIE0);
}

bool wire_is_free(void)
{
    return out.head == out.tail;
}
