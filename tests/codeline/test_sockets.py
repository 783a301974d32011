import trio
import zmq

from codeline.sockets import open_socket


async def test_a_send_does_not_swallow_the_wake_up_for_a_receive():
    with open_socket(zmq.PAIR) as left, open_socket(zmq.PAIR) as right, trio.fail_after(30):
        port = left.zmq.bind_to_random_port("tcp://127.0.0.1")
        right.zmq.connect(f"tcp://127.0.0.1:{port}")
        for number in range(20):
            right.send([bytes([number])])
            await trio.sleep(0.005)  # so that it has arrived before the other side sends
            if number:
                left.send([b"unrelated"])
            assert await left.receive() == [bytes([number])]
