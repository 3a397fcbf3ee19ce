package dev.interloop.engine.report.render;

import dev.interloop.engine.report.story.Story;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/** A story as one page that needs no other file. */
public final class Picture {
    private static final String STYLE = resource("picture.css");
    private static final String SCRIPT = resource("picture.js");
    /** The script's SHA-256, which a test checks. Starting the JDK's digests would delay every first report. */
    private static final String SCRIPT_HASH = "DO5S3xhy5tEY5+Qu/wjeyVt+7zFes0U4DKW+iOjx4/0=";

    private static final int MAX_THROWABLE_LINES = 60;
    private static final int MAX_LINE = 2_000;

    private Picture() {}

    public static String of(Story story, String test, String verdict, String replayOption) {
        Html html = new Html().trusted("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">");
        String policy = "default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-" + SCRIPT_HASH + "'";
        html.open("meta", "http-equiv", "Content-Security-Policy", "content", policy)
                .open("meta", "name", "viewport", "content", "width=device-width, initial-scale=1")
                .element("title", "", test + ": " + verdict)
                .trusted("<style>" + STYLE + "</style></head>\n<body><header><h1>")
                .element("span", "verdict", verdict)
                .element("span", "test", test)
                .close("h1");
        for (String sentence : story.lead) html.open("p").prose(sentence).close("p");
        if (!story.throwables().isEmpty()) {
            html.open("pre");
            story.throwables().stream()
                    .flatMap(String::lines)
                    .limit(MAX_THROWABLE_LINES)
                    .forEach(line -> html.text(Lines.clip(line.replace("\t", "    "), MAX_LINE))
                            .trusted("\n"));
            html.close("pre");
        }
        html.trusted("<nav><span>Replay with ")
                .element("code", "token", replayOption)
                .trusted("</span><button id=\"unfold\" type=\"button\">Unfold all steps</button></nav></header>\n");
        new Chart(story, html).write();
        return html.trusted("\n<script>" + SCRIPT + "</script></body></html>\n").toString();
    }

    private static String resource(String name) {
        try (InputStream in = Objects.requireNonNull(Picture.class.getResourceAsStream(name), name)) {
            // A browser hashes a script after it has normalised the line ends.
            return new String(in.readAllBytes(), StandardCharsets.UTF_8).replace("\r\n", "\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
