"""Tries one fault on Deno's own kernel, with no workaround, and prints whether it is there."""
import queue
import sys
import time

from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpec


def until_idle(client, request, seconds=60):
    """The kernel's messages up to the end of a request. Raises queue.Empty if it does not end."""
    while True:
        message = client.get_iopub_msg(timeout=seconds)
        yield message
        is_idle = message["content"].get("execution_state") == "idle"
        if is_idle and message["parent_header"].get("msg_id") == request:
            return


def late_output(manager, client):
    cells = [client.execute(f"for (let k = 0; k < 500; k++) console.log({i})") for i in range(3)]
    return any(
        message["parent_header"]["msg_id"] != cells[int(message["content"]["text"][0])]
        for message in until_idle(client, cells[-1])
        if message["msg_type"] == "stream" and message["content"]["text"].strip()
    )


def interrupt(manager, client):
    cell = client.execute('console.log("begun"); await new Promise((done) => setTimeout(done, 2000))')
    next(message for message in until_idle(client, cell) if message["msg_type"] == "stream")
    time.sleep(0.3)
    manager.interrupt_kernel()
    try:
        list(until_idle(client, cell, seconds=5))
        return False
    except queue.Empty:
        return True


def widget_calls(manager, client):
    """To take a widget's messages, a cell would need a new part of Deno.jupyter."""
    known = '["$display", "broadcast", "display", "format", "html", "image", "md", "svg"]'
    client.execute(f"Object.keys(Deno.jupyter).every((name) => {known}.includes(name))")
    # The result may come after the kernel has said that it is idle.
    while (message := client.get_iopub_msg(timeout=30))["msg_type"] != "execute_result":
        pass
    return "true" in message["content"]["data"]["text/plain"]


deno, fault = sys.argv[1:]
manager = KernelManager()
manager._kernel_spec = KernelSpec(
    argv=[deno, "jupyter", "--kernel", "--conn", "{connection_file}"], interrupt_mode="message"
)
manager.start_kernel()
try:
    client = manager.client()
    client.start_channels()
    client.wait_for_ready(60)
    print(globals()[fault](manager, client))
finally:
    manager.shutdown_kernel(now=True)
