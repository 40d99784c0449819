// What is wrong with the slide that is showing.
() => {
    const slide = Reveal.getCurrentSlide(), sheet = slide.querySelector(".sheet");
    const scale = Reveal.getScale(), edge = sheet.getBoundingClientRect(), found = [];
    for (const part of sheet.querySelectorAll("h1, h2, p, li, pre, table, img, label, mjx-container > svg")) {
        const box = part.getBoundingClientRect();
        if (!box.width) continue;
        const margin = 15 * scale, name = part.tagName + " " + part.textContent.slice(0, 30);
        if (box.left < edge.left + margin || box.right > edge.right - margin
            || box.top < edge.top || box.bottom > edge.bottom - margin)
            found.push("overflow: " + name);
        if (parseFloat(getComputedStyle(part).fontSize) < 24) found.push("small: " + name);
        if (part.tagName == "IMG") {
            const shape = part.naturalWidth / part.naturalHeight;
            const width = Math.min(box.width, box.height * shape) / scale;
            if (!(width >= 800)) found.push(`a picture only ${Math.round(width)} wide`);
        }
    }
    const broken = slide.querySelector('[data-mjx-error], [fill="red"]');
    if (broken) found.push("bad mathematics: " + broken.closest("mjx-container").textContent);
    const words = slide.cloneNode(true);
    words.querySelectorAll("mjx-container, pre, code, style").forEach((x) => x.remove());
    const raw = words.textContent.match(/.{0,20}(\\[a-z([]|\$|\{[a-z:-]+\}|\*\*|```).{0,20}/);
    if (raw) found.push("unrendered: " + raw[0]);
    if (!slide.querySelector("aside.notes")) found.push("no notes");
    return found;
}
