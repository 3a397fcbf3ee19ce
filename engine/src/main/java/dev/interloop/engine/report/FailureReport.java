package dev.interloop.engine.report;

import dev.interloop.engine.report.render.Lines;
import dev.interloop.engine.report.render.Picture;
import dev.interloop.engine.report.render.TextReport;
import dev.interloop.engine.report.replay.Token;
import dev.interloop.engine.report.story.Finding;
import dev.interloop.engine.report.story.Story;
import dev.interloop.engine.report.story.UserCode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a failure leaves behind.
 *
 * @param text leaves room within 60 lines for the summary line and its notes
 * @param token replays the execution that the text describes
 * @param picture nothing if the file could not be written
 */
public record FailureReport(
        String text, String token, @Nullable Path picture) {
    private static final int MAX_COLUMNS = 120;

    /** Writes the picture too. */
    public static FailureReport of(TestIdentity test, String verdict, Finding finding, String token) {
        Story story = new Story(finding, new UserCode(test.type()));
        ResultFiles files = new ResultFiles(test);
        Path picture = files.picture();
        String pointer;
        try {
            files.write(picture, Picture.of(story, test.name(), verdict, Token.OPTION + token));
            pointer = pointerTo(picture);
        } catch (IOException e) {
            pointer = Lines.clip("The picture could not be written: " + e);
            picture = null;
        }
        // A token that is broken across lines could not be copied.
        return new FailureReport(
                TextReport.of(story, List.of("Replay:  " + Token.OPTION + token, pointer)), token, picture);
    }

    /** A link if there is room for one, and else the path from the working directory. */
    private static String pointerTo(Path picture) {
        String link = "Picture: " + picture.toUri();
        if (link.length() <= MAX_COLUMNS) return link;
        Path working = Path.of("").toAbsolutePath();
        Path shortest = picture.startsWith(working)
                ? working.relativize(picture)
                : picture.subpath(Math.max(0, picture.getNameCount() - 3), picture.getNameCount());
        return Lines.clip("Picture: " + shortest);
    }
}
