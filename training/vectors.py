"""Distils static word vectors from sentence-transformers/all-MiniLM-L6-v2 (Apache 2.0).

Each common word is embedded alone, and the vectors are reduced to their principal components.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from pysemparse.vectors import DIMENSIONS

ENCODER = "Xenova/all-MiniLM-L6-v2"  # the same weights, exported to ONNX
WORDS = 20_000
LONGEST = 8  # tokens; the tokenizer pads every word to far more


def _embed(words: list[str], tokenizer: Any, session: Any) -> Any:
    encoded = tokenizer.encode_batch(words)
    ids, mask = (
        np.array([getattr(one, field)[:LONGEST] for one in encoded])
        for field in ("ids", "attention_mask")
    )
    states = session.run(
        None, {"input_ids": ids, "attention_mask": mask, "token_type_ids": 0 * ids}
    )[0]
    pooled = (states * mask[..., None]).sum(axis=1)
    return pooled / np.linalg.norm(pooled, axis=1, keepdims=True)


def distil(also: set[str]) -> dict[str, list[float]]:
    """For the encoder's commonest whole words, and for `also`."""
    import onnxruntime
    from huggingface_hub import hf_hub_download
    from tokenizers import Tokenizer

    tokenizer = Tokenizer.from_file(hf_hub_download(ENCODER, "tokenizer.json")).compile()
    session = onnxruntime.InferenceSession(hf_hub_download(ENCODER, "onnx/model.onnx"))
    vocabulary = tokenizer.get_vocab()
    common = sorted(
        (word for word in vocabulary if word.isascii() and word.isalpha() and word[1:]),
        key=vocabulary.get,
    )
    words = sorted({*common[:WORDS], *also})
    matrix = np.concatenate(
        [
            _embed(words[start : start + 512], tokenizer, session)
            for start in range(0, len(words), 512)
        ]
    )
    matrix -= matrix.mean(axis=0)
    components = np.linalg.eigh(matrix.T @ matrix)[1][:, ::-1][:, :DIMENSIONS]
    return dict(zip(words, (matrix @ components).tolist(), strict=True))
