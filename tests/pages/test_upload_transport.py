"""How a file travels between page 08 and its kernel: as text, and whole or with a message."""

from tests.cli.test_fit import awkward_table
from tests.data.reading.tables import listed, workbook
from tests.pages.test_08_your_data import download, drop

# Behind a proxy that agrees to no subprotocol, Jupyter sends text, and binary only for a widget's buffers.
OFFER_NO_SUBPROTOCOL = "window.WebSocket = class extends WebSocket { constructor(url) { super(url); } };"

# A page sends again a message that gets no answer, so this one arrives, but without its content.
LOSE_THE_NEXT_PIECE = """() => {
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (message) {
    if (message.includes('"piece"')) WebSocket.prototype.send = send;
    send.call(this, message.replace(/"piece":"[^"]*"/, '"piece":""'));
  };
}"""


def test_a_file_travels_as_text_and_a_lost_piece_is_reported(reader, server):
    kinds = set()

    def watch(socket):
        socket.on("framesent", lambda message: kinds.add(type(message)))
        socket.on("framereceived", lambda message: kinds.add(type(message)))

    reader.page.on("websocket", watch)
    reader.page.add_init_script(OFFER_NO_SUBPROTOCOL)
    page = reader.open(server.url("08_your_data")).page

    drop(page, "binary.xlsx", workbook(May=listed()))
    assert "20 rows of “score”" in page.inner_text(".sl-card")
    assert "mean" in download(page, "Download predictions").path().read_text("utf-8-sig")
    assert kinds == {str}

    page.evaluate(LOSE_THE_NEXT_PIECE)
    drop(page, "unlucky.csv", awkward_table())
    assert "Part of the file was lost" in page.inner_text(".sl-upload")
    assert not page.locator(".sl-headline").is_visible()
    drop(page, "again.csv", awkward_table())
    assert page.locator(".sl-headline").is_visible()
    assert reader.faults == []
