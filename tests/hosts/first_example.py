"""libalpsp from Python or Sage, through ctypes: python3 alpsp.py"""

from ctypes import CDLL, CFUNCTYPE, c_char_p, c_int, c_int64, c_void_p

Visitor = CFUNCTYPE(c_int, c_void_p, c_char_p)
lib = CDLL("libalpsp.so.0")
lib.alpsp_new.restype = c_void_p
lib.alpsp_free.argtypes = [c_void_p]
lib.alpsp_set.argtypes = [c_void_p, c_char_p, c_char_p]
lib.alpsp_tabulate.argtypes = [c_void_p, Visitor, c_void_p]
lib.alpsp_tabulate.restype = c_int64
lib.alpsp_message.argtypes = [c_void_p]
lib.alpsp_message.restype = c_char_p


def tabulate(settings: dict[str, object]) -> list[list[int]]:
    """The records, each as n and then its primes."""
    records: list[list[int]] = []

    def keep(_context: object, record: bytes) -> int:
        records.append([int(word) for word in record.split()])
        return 0

    query = lib.alpsp_new()
    try:
        for name, value in settings.items():
            if lib.alpsp_set(query, name.encode(), str(value).encode()) < 0:
                raise ValueError(lib.alpsp_message(query).decode())
        if lib.alpsp_tabulate(query, Visitor(keep), None) < 0:
            raise RuntimeError(lib.alpsp_message(query).decode())
    finally:
        lib.alpsp_free(query)
    return records


if __name__ == "__main__":
    for n, *primes in tabulate({"family": "lucas-carmichael", "bound": 3000}):
        print(n, primes)
