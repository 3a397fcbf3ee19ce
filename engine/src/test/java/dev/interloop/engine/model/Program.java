package dev.interloop.engine.model;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A small event-driven program in the language of {@code models.txt}. */
public record Program(String name, Map<String, Integer> answers, List<Task> tasks) {
    /** A thread, or with a loop a handler. */
    public record Task(String name, String loop, List<Instruction> body) {}

    /** {@link Verb} says which verbs have a value or a block. */
    public record Instruction(String verb, String object, int value, List<Instruction> block) {
        public List<String> objects() {
            return List.of(object.split(","));
        }

        @Override
        public String toString() {
            String head = verb + " " + object + (Verb.of(verb).hasValue ? " " + value : "");
            return Verb.of(verb).hasBlock ? head + " { " + text(block) + " }" : head;
        }
    }

    public static List<Program> catalogue() {
        return resource("/models.txt");
    }

    public static List<Program> resource(String path) {
        try (InputStream in = Program.class.getResourceAsStream(path)) {
            String text = new String(in.readAllBytes(), StandardCharsets.UTF_8);
            return Stream.of(text.split("(?m)^== ")).skip(1).map(Program::parse).toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Program named(String name) {
        return catalogue().stream().filter(p -> p.name.equals(name)).findFirst().orElseThrow();
    }

    /** Parses a heading (a name, then answers such as {@code classes=2}) and one task a line. */
    public static Program parse(String text) {
        List<String> lines = text.lines().filter(line -> !line.isBlank()).toList();
        String[] heading = lines.get(0).trim().split(" ");
        Map<String, Integer> answers = new LinkedHashMap<>();
        for (int i = 1; i < heading.length; i++) {
            answers.put(heading[i].split("=")[0], Integer.valueOf(heading[i].split("=")[1]));
        }
        List<Task> tasks = new ArrayList<>();
        for (String line : lines.subList(1, lines.size())) {
            String[] label = line.substring(0, line.indexOf(':')).trim().split("@");
            String body =
                    line.substring(line.indexOf(':') + 1).replace(";", " ").trim();
            Deque<String> words = new ArrayDeque<>(body.isEmpty() ? List.of() : List.of(body.split("\\s+")));
            tasks.add(new Task(label[0], label.length > 1 ? label[1] : null, parseBlock(words)));
        }
        return new Program(heading[0], answers, tasks);
    }

    private static List<Instruction> parseBlock(Deque<String> words) {
        List<Instruction> block = new ArrayList<>();
        for (String verb = words.poll(); verb != null && !verb.equals("}"); verb = words.poll()) {
            String object = words.remove();
            int value = Verb.of(verb).hasValue ? Integer.parseInt(words.remove()) : 0;
            if (Verb.of(verb).hasBlock) words.remove();
            block.add(new Instruction(verb, object, value, Verb.of(verb).hasBlock ? parseBlock(words) : List.of()));
        }
        return block;
    }

    /** Every instruction, those inside blocks included. */
    public Stream<Instruction> instructions() {
        return tasks.stream().flatMap(task -> flatten(task.body));
    }

    private static Stream<Instruction> flatten(List<Instruction> block) {
        return block.stream().flatMap(each -> Stream.concat(Stream.of(each), flatten(each.block)));
    }

    private static String text(List<Instruction> block) {
        return block.stream().map(Instruction::toString).collect(Collectors.joining("; "));
    }

    @Override
    public String toString() {
        return tasks.stream()
                .map(task -> task.name + (task.loop == null ? "" : "@" + task.loop) + ": " + text(task.body))
                .collect(Collectors.joining("\n", name + "\n", "\n"));
    }
}
